// Open-loop load on loopback: a server that slows down is sent no less.
import { once } from 'node:events';
import { Agent, createServer, type OutgoingHttpHeaders, request } from 'node:http';
import type { AddressInfo } from 'node:net';

const TICK_MS = 5;
const agent = new Agent({ keepAlive: true, maxSockets: 64 });

export interface Call {
  method?: string;
  path: string;
  headers?: OutgoingHttpHeaders;
  body?: string | Buffer;
}

/** Rejects unless the server took the call. Gives the place that it names for the next one, if any. */
export function call(port: number, { body, ...options }: Call): Promise<string | undefined> {
  return new Promise((resolve, reject) => {
    request({ host: '127.0.0.1', port, agent, ...options }, (response) => {
      const { statusCode = 500, headers } = response;
      response.on('error', reject).resume();
      response.on('end', () =>
        statusCode < 400 ? resolve(headers.location) : reject(new Error(`${options.path}: ${statusCode}`)),
      );
    })
      .on('error', reject)
      .end(body);
  });
}

/** Sends until the result is called, which tells what share of the calls was answered well. */
export function sendAt(perSecond: number, send: (index: number) => Promise<unknown>): () => number {
  const start = performance.now();
  let [sent, answered] = [0, 0];
  const timer = setInterval(() => {
    while (sent < ((performance.now() - start) / 1000) * perSecond)
      send(sent++).then(
        () => answered++,
        () => undefined,
      );
  }, TICK_MS);
  return () => {
    clearInterval(timer);
    return answered / sent;
  };
}

/** Serves one page at every path, for a server that scrapes or proxies. */
export async function servePage(page: () => string): Promise<{ port: number; close: () => void }> {
  const server = createServer((_, response) =>
    response.setHeader('Content-Type', 'text/plain; version=0.0.4').end(page()),
  );
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return {
    port: (server.address() as AddressInfo).port,
    close() {
      server.close();
      server.closeAllConnections();
    },
  };
}
