// HTTP's form of a message: two lengths, JSON, then the bytes that the JSON refers to. Logs and packed
// runs are large, and would grow by a third and cost a parse as base64.

export const TOKEN_HEADER = 'x-gclab-token';
const HEADER_BYTES = 8;
const BYTES_KEY = '$bytes';

/** The message in parts, to be sent one after another. */
export function encodeFrame(message: unknown): Uint8Array[] {
  const attachments: Uint8Array[] = [];
  let length = 0;
  // Not a JSON replacer: a Buffer would first turn itself into an array with an element for every byte.
  const detach = (value: unknown): unknown => {
    if (typeof value !== 'object' || value === null) return value;
    if (Array.isArray(value)) return value.map(detach);
    if (!(value instanceof Uint8Array))
      return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, detach(item)]));
    attachments.push(value);
    return { [BYTES_KEY]: [length, (length += value.length)] };
  };
  const json = JSON.stringify(detach(message));
  const text = new TextEncoder().encode(json);
  return [new Uint8Array(Uint32Array.of(text.length, length).buffer), text, ...attachments];
}

function decode(text: Uint8Array, attachments: Uint8Array): unknown {
  const json = new TextDecoder().decode(text);
  if (attachments.length === 0 && !json.includes(BYTES_KEY)) return JSON.parse(json);
  return JSON.parse(json, (_, value: unknown) => {
    const range = typeof value === 'object' && value !== null && BYTES_KEY in value ? value[BYTES_KEY] : null;
    return Array.isArray(range) ? attachments.subarray(Number(range[0]), Number(range[1])) : value;
  });
}

/** Gathers chunks as they come, and gives each message once it is whole. */
export class FrameReader {
  private chunks: Uint8Array[] = [];
  private length = 0;
  private lengths: Uint32Array | null = null;

  push(chunk: Uint8Array): unknown[] {
    this.chunks.push(chunk);
    this.length += chunk.length;
    const messages: unknown[] = [];
    for (;;) {
      if (!this.lengths && this.length >= HEADER_BYTES)
        this.lengths = new Uint32Array(this.take(HEADER_BYTES).buffer);
      if (!this.lengths || this.length < this.lengths[0] + this.lengths[1]) return messages;
      messages.push(decode(this.take(this.lengths[0]), this.take(this.lengths[1])));
      this.lengths = null;
    }
  }

  private take(count: number): Uint8Array {
    const taken = new Uint8Array(count);
    let used = 0;
    for (let filled = 0; filled < count;) {
      const chunk = this.chunks[used];
      const part = chunk.subarray(0, count - filled);
      taken.set(part, filled);
      filled += part.length;
      if (part.length < chunk.length) this.chunks[used] = chunk.subarray(part.length);
      else used++;
    }
    this.chunks = this.chunks.slice(used);
    this.length -= count;
    return taken;
  }
}
