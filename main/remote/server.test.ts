import { once } from 'node:events';
import { createServer } from 'node:http';
import { brotliCompressSync, deflateSync, gzipSync } from 'node:zlib';
import { expect, onTestFinished, test } from 'vitest';
import { stoppedAfter } from '../testing';
import { findEndpoints } from './endpoints';
import { Server } from './server';
import { startMock } from './testing';

const QUICK = { timeoutSeconds: 5 };

async function serverOf(handle, headers = [], login = '') {
  const { address } = await stoppedAfter(startMock(handle));
  return new Server(`http://${login}${address}`, headers, 'add a header');
}

async function failureOf(server, request = QUICK) {
  return server.get('/page', request).then(
    () => 'no failure',
    ({ message }) => message.replace(/^\S+ /, ''),
  );
}

test("a port that browsers block, as they do TiDB's, is read", async (context) => {
  const listener = createServer((_, response) => response.end('tidb'));
  await once(listener.listen(10080, '127.0.0.1'), 'listening').catch(() => context.skip('the port is taken'));
  onTestFinished(() => void listener.close());
  expect(String(await new Server('127.0.0.1:10080', [], '').get('/', QUICK))).toBe('tidb');
});

test.each([
  ['gzip', gzipSync],
  ['deflate', deflateSync],
  ['br', brotliCompressSync],
])('a reply in %s is unpacked, and its limit is on what that gives', async (encoding, pack) => {
  const page = 'go_goroutines 7\n'.repeat(1000);
  const server = await serverOf((_, response) =>
    response.setHeader('content-encoding', encoding).end(pack(page)),
  );
  expect(String(await server.get('/page', QUICK))).toBe(page);
  expect(await failureOf(server, { ...QUICK, maxBytes: 4096 })).toMatch('passes the limit of 4 KiB');
});

test.each([
  [
    'plain text',
    (response) => response.writeHead(500).end('tracing is\nalready on\n'),
    'it answered 500: tracing is already on',
  ],
  [
    'JSON',
    (response) => response.writeHead(429).end('{"error":{"message":"slow down"}}'),
    'it answered 429: slow down',
  ],
  [
    'a page',
    (response) => response.writeHead(502).end('<html><title>Bad Gateway</title>…'),
    'it answered 502: Bad Gateway',
  ],
  [
    'a cause after a long quotation',
    (response) => response.writeHead(422).end(JSON.stringify({ error: `in ${'q'.repeat(9000)}: too many` })),
    'qqq: too many',
  ],
  ['a refusal', (response) => response.writeHead(401).end('no org id'), '(401: no org id); add a header'],
  ['control characters', (response) => response.writeHead(500).end('\x1b[2Jgone'), '500: \ufffd[2Jgone'],
  [
    'damaged gzip',
    (response) => response.setHeader('content-encoding', 'gzip').end('plain'),
    'not whole gzip data',
  ],
  ['half a reply', (response) => response.write('go_', () => response.destroy()), 'in mid-reply'],
  ['no HTTP', (response) => response.socket.end('SSH-2.0\r\n'), 'does not speak HTTP'],
  [
    'gzip that stalls',
    (response) => response.setHeader('content-encoding', 'gzip').write(gzipSync('go').subarray(0, 9)),
    'did not finish',
  ],
])('the message for %s says what the server did', async (kind, answer, message) => {
  const server = await serverOf((_, response) => answer(response));
  expect(await failureOf(server, kind.endsWith('stalls') ? { timeoutSeconds: 0.3 } : QUICK)).toContain(
    message,
  );
});

test('the wrong scheme is named, either way round', async () => {
  const said = 'Client sent an HTTP request to an HTTPS server.';
  const server = await serverOf((_, response) => response.writeHead(400).end(said));
  await expect(findEndpoints(server, QUICK)).rejects.toThrow(said);
  expect(await failureOf(new Server(`https://${server.url.host}`, [], ''))).toMatch('write http://');
});

test('a kept connection that the server drops is made again', async () => {
  let count = 0;
  const server = await serverOf((_, response) => (++count === 2 ? response.destroy() : response.end('page')));
  await server.get('/page', QUICK);
  expect([String(await server.get('/page', QUICK)), count]).toEqual(['page', 3]);
});

const TOKEN = 'k7&Qz/9<Lm+4"Rw2Xv8Tn';

test.each([
  [
    'as JSON',
    (value) =>
      JSON.stringify({ error: `bad ${value}` })
        .replaceAll('&', '\\u0026')
        .replaceAll('/', '\\/'),
  ],
  ['in a URL', (value) => `bad ${encodeURIComponent(value)}`],
  [
    'in a page',
    (value) => `<p>bad ${value.replace('&', '&amp;').replace('<', '&lt;').replace('"', '&#34;')}`,
  ],
  ['in part', (value) => `bad ${value.slice(0, 19)}`],
])('a token that is repeated %s is hidden', async (_, write) => {
  const server = await serverOf(
    ({ headers }, response) => response.writeHead(400).end(write(headers.authorization)),
    [['Authorization', `Bearer ${TOKEN}`]],
  );
  expect(await failureOf(server)).toMatch(/^it answered 400: bad Bearer(?: |%20)…$/);
});

test.each([
  ['a password', [], 'me:sesame@'],
  ['a token in place of a user', [], 'sesame@'],
  ['the password in a Basic header', [['Authorization', `Basic ${btoa('me:sesame')}`]], ''],
  ['one cookie of several', [['Cookie', 'a=1; session=sesame']], ''],
])('%s is hidden', async (_, headers, login) => {
  const server = await serverOf(
    (_, response) => response.writeHead(500).end('sesame is wrong'),
    headers,
    login,
  );
  expect(await failureOf(server)).toBe('it answered 500: … is wrong');
});
