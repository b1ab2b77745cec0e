// Reads pages from one server. Its headers may hold secrets, so they go to no other host and into no message.
import { InputError, messageOf } from '../../engine/base/errors';
import { formatBytes, formatSeconds } from '../../engine/base/format';
import { LIMITS } from '../../engine/base/limits';
import type { Bytes, Seconds } from '../../engine/base/units';
import type { Header } from '../../preload/api';
import { codeOf } from '../system/files';

export interface Request {
  /** For the whole reply, so that one that trickles without end is given up too. */
  timeoutSeconds: Seconds;
  maxBytes?: Bytes;
  signal?: AbortSignal;
  /** Hears each part of the body as it comes, so that what came is kept if the rest fails. */
  onChunk?: (chunk: Uint8Array) => void;
}

/** The server answered, but not with the page. */
export class Refused extends InputError {
  constructor(
    message: string,
    readonly status: number,
    readonly body: string,
  ) {
    super(message);
  }
}

const MAX_REDIRECTS = 3;
const MAX_ERROR_BYTES = 4096;
/** A shorter value is no secret, and hiding it would garble a message. */
const MIN_SECRET_CHARS = 4;

const CAUSES: Record<string, string> = {
  ECONNREFUSED: 'nothing is listening there; check the port, and that the program is running',
  ENOTFOUND: 'there is no such host; check its name',
  EAI_AGAIN: 'its name could not be looked up; check it, and the network',
  EHOSTUNREACH: 'the host cannot be reached; check the network, or forward its port',
  ENETUNREACH: 'the host cannot be reached; check the network, or forward its port',
  ECONNRESET: 'it closed the connection; if it serves https, write https://',
  UND_ERR_SOCKET: 'it closed the connection; if it serves https, write https://',
  ERR_SSL_WRONG_VERSION_NUMBER: 'it does not serve https; write http://',
  ERR_SSL_PACKET_LENGTH_TOO_LONG: 'it does not serve https; write http://',
};

function causeOf(error: unknown): string {
  const cause = error instanceof Error && error.cause ? error.cause : error;
  const code = codeOf(cause);
  if (/CERT/.test(code))
    return `its certificate is not trusted (${code}); name its authority's file in NODE_EXTRA_CA_CERTS`;
  if (code.startsWith('HPE_') || /HTTP\/1\.1 protocol/.test(messageOf(cause)))
    return 'it does not speak HTTP; check the port';
  return CAUSES[code] ?? `it could not be read (${messageOf(cause)}); check the address`;
}

function orElse<Value>(parse: () => Value, fallback: Value): Value {
  try {
    return parse();
  } catch {
    return fallback;
  }
}

/** `localhost:6060` and `:6060` are taken as http. */
function parseAddress(text: string): URL {
  const written = text.trim().replace(/^(?=:\d)/, 'localhost');
  const whole = /^[a-z][\w+.-]*:\/\//i.test(written) ? written : `http://${written}`;
  const url = orElse(() => new URL(whole), null);
  // The text is not repeated, since it may hold a password.
  if (!url || !/^https?:$/.test(url.protocol) || /^\d*$/.test(written))
    throw new InputError('that is not an http or https address; write it like http://localhost:6060');
  return url;
}

export class Server {
  /** With no user and no password. */
  readonly url: URL;
  private readonly headers: Header[];
  private readonly secrets: string[];

  /** `authCure` says how to give credentials, for a server that asks for them. */
  constructor(
    address: string,
    headers: Header[],
    private readonly authCure: string,
  ) {
    const url = (this.url = parseAddress(address));
    const [user, password] = [url.username, url.password].map((part) =>
      orElse(() => decodeURIComponent(part), part),
    );
    const basic: Header[] =
      user || password
        ? [['Authorization', `Basic ${Buffer.from(`${user}:${password}`).toString('base64')}`]]
        : [];
    url.username = url.password = url.hash = '';
    // A later header replaces an earlier one of the same name.
    this.headers = [...new Map([...basic, ...headers].map(([name, value]) => [name.toLowerCase(), value]))];
    this.secrets = [
      password,
      ...url.searchParams.values(),
      ...this.headers.flatMap(([, value]) => [value, value.replace(/^\S+ /, '')]),
    ]
      .filter((secret) => secret.length >= MIN_SECRET_CHARS)
      .sort((a, b) => b.length - a.length);
  }

  /** A server may repeat what it was sent. */
  withoutSecrets(text: string): string {
    return this.secrets.reduce((hidden, secret) => hidden.replaceAll(secret, '…'), text);
  }

  /** `path` may have a query. Throws an InputError that says what to do, unless the caller aborted. */
  async get(path: string, request: Request): Promise<Buffer> {
    const { timeoutSeconds, signal } = request;
    const url = new URL(this.url.origin + path);
    const place = url.origin + url.pathname;
    const controller = new AbortController();
    const abort = (): void => controller.abort();
    const timer = setTimeout(abort, timeoutSeconds * 1000);
    signal?.addEventListener('abort', abort);
    try {
      signal?.throwIfAborted();
      const response = await this.follow(url, controller.signal);
      if (response.ok)
        return await this.bodyOf(response, request.maxBytes ?? LIMITS.pageBytes, request.onChunk);
      const chunks: Uint8Array[] = [];
      await this.bodyOf(response, MAX_ERROR_BYTES, (chunk) => chunks.push(chunk)).catch(() => undefined);
      const { status } = response;
      const cause =
        status === 401 || status === 403
          ? `it ${status === 401 ? 'asks for' : 'refuses these'} credentials (${status}); ${this.authCure}`
          : `it answered ${status}`;
      throw new Refused(`${place}: ${cause}`, status, this.withoutSecrets(Buffer.concat(chunks).toString()));
    } catch (error) {
      signal?.throwIfAborted();
      if (error instanceof Refused) throw error;
      const cause = controller.signal.aborted
        ? `it did not finish answering in ${formatSeconds(timeoutSeconds)}; check the address, or allow longer with --timeout`
        : error instanceof InputError
          ? error.message
          : causeOf(error);
      throw new InputError(`${place}: ${this.withoutSecrets(cause)}`);
    } finally {
      clearTimeout(timer);
      signal?.removeEventListener('abort', abort);
    }
  }

  private async follow(first: URL, signal: AbortSignal): Promise<Response> {
    let url = first;
    for (let count = 0; count <= MAX_REDIRECTS; count++) {
      const response = await fetch(url, { headers: this.headers, redirect: 'manual', signal });
      const location = response.status >= 300 && response.status < 400 && response.headers.get('location');
      if (!location) return response;
      await response.body?.cancel();
      url = new URL(location, url);
      if (url.origin !== first.origin)
        throw new InputError(
          `it redirects to ${url.origin}, and GC Lab does not follow to another host; give that address if it is the right one`,
        );
      // It would force a cycle.
      url.searchParams.delete('gc');
    }
    throw new InputError('it redirects again and again; check the address');
  }

  private async bodyOf(response: Response, most: Bytes, onChunk?: Request['onChunk']): Promise<Buffer> {
    const chunks: Uint8Array[] = [];
    let length = 0;
    for await (const chunk of (response.body ?? []) as AsyncIterable<Uint8Array>) {
      onChunk?.(chunk);
      if ((length += chunk.length) > most)
        throw new InputError(`its reply passes the limit of ${formatBytes(most)}; check the address`);
      chunks.push(chunk);
    }
    return Buffer.concat(chunks);
  }
}
