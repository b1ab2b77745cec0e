/** Enough of a file's start to tell its encoding. */
export const SNIFF_BYTES = 64;

/** How much of a file's start it takes to tell its kind. */
export const START_BYTES = 65_536;

/** By the byte-order mark, or by the zero bytes that ASCII text has in UTF-16. */
export function detectEncoding(start: Uint8Array): 'utf-8' | 'utf-16le' | 'utf-16be' {
  const [a, b, c, d] = start;
  if ((a === 0xff && b === 0xfe) || (a > 0 && b === 0 && c > 0 && d === 0)) return 'utf-16le';
  if ((a === 0xfe && b === 0xff) || (a === 0 && b > 0 && c === 0 && d > 0)) return 'utf-16be';
  return 'utf-8';
}

export interface DecodedText {
  text: string;
  /** Set when the encoding had to be assumed. */
  warning: string | null;
}

const NOT_UNICODE = 'it is not UTF-8 or UTF-16, so it was read as Windows-1252; check any accented names';

export function decodeText(bytes: Uint8Array): DecodedText {
  try {
    // NULs are what is left of UTF-32.
    return {
      text: new TextDecoder(detectEncoding(bytes), { fatal: true }).decode(bytes).replaceAll('\0', ''),
      warning: null,
    };
  } catch {
    return {
      text: new TextDecoder('windows-1252').decode(bytes),
      warning: NOT_UNICODE,
    };
  }
}

/** `decodeText` for chunks, of which the first shows the encoding. Windows-1252 is taken from the first that is not Unicode. */
export class StreamDecoder {
  warning: string | null = null;
  private decoder: TextDecoder | null = null;

  decode(bytes: Uint8Array): string {
    this.decoder ??= new TextDecoder(detectEncoding(bytes), { fatal: true });
    try {
      return this.decoder.decode(bytes, { stream: true }).replaceAll('\0', '');
    } catch {
      this.warning = NOT_UNICODE;
      this.decoder = new TextDecoder('windows-1252');
      return this.decoder.decode(bytes, { stream: true });
    }
  }

  /** What is left of a character that was cut off. */
  end(): string {
    try {
      return this.decoder?.decode() ?? '';
    } catch {
      return '\ufffd';
    }
  }
}

/** A copy that shares no memory with the large chunk that `text` was cut from. */
export function detached(text: string): string {
  return ` ${text}`.slice(1);
}

export function joinBytes(chunks: Uint8Array[]): Uint8Array {
  const whole = new Uint8Array(chunks.reduce((length, chunk) => length + chunk.length, 0));
  let at = 0;
  for (const chunk of chunks) {
    whole.set(chunk, at);
    at += chunk.length;
  }
  return whole;
}

export function startOfFile(bytes: Uint8Array): string {
  return new TextDecoder(detectEncoding(bytes)).decode(bytes.subarray(0, START_BYTES));
}

function blank(text: string): string {
  return ' '.repeat(text.length);
}

/** Undoes what chats, web pages and editors add. Every offset is kept, so errors still point at the source. */
export function withoutPackaging(source: string): string {
  const text = source
    .replaceAll('\u00a0', ' ')
    .replace(/\r(?!\n)/g, '\n')
    .replace(/^```\w*(?=[ \r]*$)/gm, blank);
  const uncommented = text.replace(/^[ \t]*\/\/.*/gm, blank);
  const isJson = uncommented.trimStart().startsWith('{');
  return isJson ? uncommented.replace(/^\t+/gm, blank) : text;
}

/** Control characters but for the tab and the new line, and those that reorder the text after them. */
// eslint-disable-next-line no-control-regex -- these are the characters to replace
const UNPRINTABLE = /[\x00-\x08\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069]/g;

/** Names come from files and servers. Their control characters must not drive a terminal, or hide text in a report. */
export function printable(text: string): string {
  return text.replaceAll('\r\n', '\n').replace(UNPRINTABLE, '\ufffd');
}

/** The same for text that must not start a line of its own. */
export function printableLine(text: string): string {
  return printable(text.replace(/[\t\r\n\u2028\u2029]+/g, ' '));
}

/** JSON with the same meaning. Its writer escapes only the first 32 of those characters. */
export function printableJson(json: string): string {
  return json.replace(
    UNPRINTABLE,
    (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
}
