// One GET. It is not fetch, which refuses the ports that browsers block, such as TiDB's 10080.
import { get as httpGet, type IncomingMessage } from 'node:http';
import { get as httpsGet } from 'node:https';
import { pipeline, type Transform } from 'node:stream';
import { createBrotliDecompress, createUnzip } from 'node:zlib';
import { InputError } from '../../engine/base/errors';
import type { Header } from '../../preload/api';
import { codeOf } from '../system/files';

const USUAL_HEADERS = { accept: '*/*', 'accept-encoding': 'gzip, deflate', 'user-agent': 'gclab' };

const DECODERS = new Map<string, () => Transform>([
  ['gzip', createUnzip],
  ['x-gzip', createUnzip],
  ['deflate', createUnzip],
  ['br', createBrotliDecompress],
]);

/** Resolves once the headers have come. It follows no redirect. */
export function replyTo(url: URL, headers: Header[], signal: AbortSignal): Promise<IncomingMessage> {
  return new Promise((resolve, reject) => {
    const get = url.protocol === 'https:' ? httpsGet : httpGet;
    const request = get(url, { headers: { ...USUAL_HEADERS, ...Object.fromEntries(headers) }, signal });
    let isAnswered = false;
    request.on('response', (reply) => {
      isAnswered = true;
      resolve(reply);
    });
    request.on('upgrade', (_, socket) => {
      socket.destroy();
      reject(new InputError('it switches to another protocol; check the address'));
    });
    request.on('error', (error) => {
      // A server may close a kept connection just as it is used again.
      const wasStale = !isAnswered && request.reusedSocket && codeOf(error) === 'ECONNRESET';
      if (wasStale) resolve(replyTo(url, headers, signal));
      else reject(error);
    });
  });
}

/** The body as it arrives, unpacked. */
export async function* chunksIn(reply: IncomingMessage): AsyncGenerator<Uint8Array> {
  const encoding = reply.headers['content-encoding']?.trim().toLowerCase() ?? '';
  const decoder = DECODERS.get(encoding)?.();
  // Errors reach the loop through the last stream.
  if (decoder) pipeline(reply, decoder, () => undefined);
  try {
    yield* (decoder ?? reply) as AsyncIterable<Uint8Array>;
  } catch (error) {
    if (codeOf(error) === 'ECONNRESET')
      throw new InputError('it closed the connection in mid-reply; try again');
    if (/^Z_|^ERR__ERROR/.test(codeOf(error)))
      throw new InputError(`its reply is not whole ${encoding} data; check any proxy in between`);
    throw error;
  }
}
