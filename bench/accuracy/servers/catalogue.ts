// Servers that other people wrote, each with a steady load. All of them listen on loopback alone.
import { createHash } from 'node:crypto';
import { once } from 'node:events';
import { mkdirSync, writeFileSync } from 'node:fs';
import { connect } from 'node:net';
import { dirname, join } from 'node:path';
import { call } from './load';

/** What a server is given to run in. `debug` is the port that is watched. */
export interface Place {
  folder: string;
  port: number;
  debug: number;
  /** The port at which its `page` is served. */
  upstream: number;
}

export interface RealServer {
  program: string;
  /** Writes its files, and gives its arguments. */
  setUp(place: Place): string[];
  page?: () => string;
  perSecond: number;
  /** Fills it, and gives what sends one request. */
  connect(place: Place): Promise<(index: number) => Promise<unknown>>;
}

function write({ folder }: Place, name: string, text: string): string {
  const path = join(folder, name);
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, text);
  return path;
}

function times<Item>(count: number, make: (index: number) => Item): Item[] {
  return Array.from({ length: count }, (_, index) => make(index));
}

function samples(series: number, from = 0): string {
  const value = Math.floor(Date.now() / 1000) % 100_000;
  const line = (index: number): string =>
    `orders_total{shop="s${index % 50}",item="i${index}"} ${value * (1 + (index % 7))}\n`;
  return times(series, (index) => line(from + index)).join('');
}

function shopQuery(index: number): { path: string } {
  return {
    path: `/api/v1/query?query=${encodeURIComponent(`sum(rate(orders_total{shop="s${index % 50}"}[10s]))`)}`,
  };
}

const PROSE = times(60, (index) => `## Part ${index}\n\nSome *text*, with a [link](/p${index}).\n`).join(
  '\n',
);

const caddy: RealServer = {
  program: 'caddy',
  setUp(place) {
    write(place, 'site/page.md', PROSE);
    write(place, 'site/index.html', '<html>{{markdown (include "page.md")}}</html>');
    const site = `http://127.0.0.1:${place.port} {\nbind 127.0.0.1\nroot * site\ntemplates\nfile_server\n}`;
    const file = write(place, 'Caddyfile', `{\nadmin 127.0.0.1:${place.debug}\nauto_https off\n}\n${site}\n`);
    return ['run', '--config', file];
  },
  perSecond: 120,
  connect: ({ port }) => Promise.resolve(() => call(port, { path: '/' })),
};

const prometheus: RealServer = {
  program: 'prometheus',
  setUp(place) {
    const job = { job_name: 'shop', static_configs: [{ targets: [`127.0.0.1:${place.upstream}`] }] };
    const file = write(
      place,
      'config.yml',
      JSON.stringify({ global: { scrape_interval: '1s' }, scrape_configs: [job] }),
    );
    return [
      `--config.file=${file}`,
      '--storage.tsdb.path=data',
      `--web.listen-address=127.0.0.1:${place.debug}`,
    ];
  },
  page: () => samples(20_000),
  perSecond: 40,
  connect: ({ debug }) => Promise.resolve((index) => call(debug, shopQuery(index))),
};

const etcd: RealServer = {
  program: 'etcd',
  setUp: ({ port, debug }) => [
    ...['listen', 'advertise'].map((use) => `--${use}-client-urls=http://127.0.0.1:${debug}`),
    ...['listen', 'initial-advertise'].map((use) => `--${use}-peer-urls=http://127.0.0.1:${port}`),
    `--initial-cluster=default=http://127.0.0.1:${port}`,
    '--enable-pprof',
  ],
  perSecond: 150,
  async connect({ debug }) {
    const keys = 100_000;
    const key = (index: number): string => btoa(`key/${String(index).padStart(6, '0')}`);
    const post = (path: string, body: object): Promise<unknown> =>
      call(debug, { method: 'POST', path: `/v3/kv/${path}`, body: JSON.stringify(body) });
    const put = (index: number): object => ({
      request_put: { key: key(index), value: btoa('v'.repeat(100)) },
    });
    for (let from = 0; from < keys; from += 125)
      await post('txn', { success: times(125, (index) => put(from + index)) });
    return (index) => {
      const from = (index * 7919) % (keys - 50);
      return post('range', { key: key(from), range_end: key(from + 50) });
    };
  },
};

const traefik: RealServer = {
  program: 'traefik',
  setUp(place) {
    const route = (index: number): [string, object] => [
      `r${index}`,
      {
        rule: `PathPrefix(\`/r${index}/\`)`,
        service: 'shop',
        middlewares: ['compress'],
        entryPoints: ['web'],
      },
    ];
    const http = {
      routers: Object.fromEntries(times(300, route)),
      middlewares: { compress: { compress: {} } },
      services: { shop: { loadBalancer: { servers: [{ url: `http://127.0.0.1:${place.upstream}` }] } } },
    };
    return [
      `--providers.file.filename=${write(place, 'routes.yml', JSON.stringify({ http }))}`,
      `--entrypoints.web.address=127.0.0.1:${place.port}`,
      `--entrypoints.traefik.address=127.0.0.1:${place.debug}`,
      ...['--api.insecure', '--api.debug', '--metrics.prometheus', '--accesslog.format=json'],
      ...['--global.checknewversion=false', '--global.sendanonymoususage=false'],
    ];
  },
  page: () => PROSE,
  perSecond: 400,
  connect: ({ port }) =>
    Promise.resolve((index) =>
      call(port, { path: `/r${index % 300}/`, headers: { 'Accept-Encoding': 'gzip' } }),
    ),
};

const victoriaMetrics: RealServer = {
  program: 'victoria-metrics',
  setUp: ({ debug }) => [
    `-httpListenAddr=127.0.0.1:${debug}`,
    '-storageDataPath=data',
    '-memory.allowedBytes=256MB',
    '-search.latencyOffset=1s',
  ],
  perSecond: 60,
  connect: ({ debug }) =>
    Promise.resolve((index) =>
      index % 2 === 0
        ? call(debug, {
            method: 'POST',
            path: '/api/v1/import/prometheus',
            body: samples(500, (index * 250) % 20_000),
          })
        : call(debug, shopQuery(index)),
    ),
};

const registry: RealServer = {
  program: 'docker-registry',
  setUp(place) {
    const debug = { addr: `127.0.0.1:${place.debug}`, prometheus: { enabled: true, path: '/metrics' } };
    const config = {
      version: 0.1,
      storage: { inmemory: {} },
      http: { addr: `127.0.0.1:${place.port}`, secret: 'none', debug },
    };
    return ['serve', write(place, 'config.yml', JSON.stringify(config))];
  },
  perSecond: 60,
  async connect({ port }) {
    const digests: string[] = [];
    for (const body of times(300, (index) => Buffer.alloc(100_000, `layer ${index}`))) {
      const digest = `sha256:${createHash('sha256').update(body).digest('hex')}`;
      const upload = new URL((await call(port, { method: 'POST', path: '/v2/shop/blobs/uploads/' })) ?? '');
      await call(port, { method: 'PUT', path: `${upload.pathname}${upload.search}&digest=${digest}`, body });
      digests.push(digest);
    }
    return (index) => call(port, { path: `/v2/shop/blobs/${digests[index % digests.length]}` });
  },
};

const nats: RealServer = {
  program: 'nats-server',
  setUp: ({ port, debug, folder }) => [
    '-a',
    '127.0.0.1',
    '-p',
    `${port}`,
    '--profile',
    `${debug}`,
    '-js',
    '-sd',
    folder,
  ],
  perSecond: 200,
  async connect({ port }) {
    const socket = connect(port, '127.0.0.1').on('error', () => undefined);
    await once(socket, 'data');
    socket.on('data', (chunk: Buffer) => chunk.includes('PING') && socket.write('PONG\r\n'));
    const stream = JSON.stringify({
      name: 'orders',
      subjects: ['orders.*'],
      storage: 'memory',
      max_msgs: 100_000,
    });
    socket.write('CONNECT {"verbose":false}\r\nSUB made 1\r\n');
    socket.write(`PUB $JS.API.STREAM.CREATE.orders made ${stream.length}\r\n${stream}\r\n`);
    await once(socket, 'data');
    const batch = times(100, (index) => `PUB orders.${index} 300\r\n${'m'.repeat(300)}\r\n`).join('');
    return () =>
      new Promise((resolve, reject) =>
        socket.write(batch, (error) => (error ? reject(error) : resolve(null))),
      );
  },
};

const rclone: RealServer = {
  program: 'rclone',
  setUp(place) {
    for (let index = 0; index < 20_000; index++) write(place, `files/d${index % 200}/f${index}.txt`, '');
    const debug = ['--rc', `--rc-addr=127.0.0.1:${place.debug}`, '--rc-no-auth', '--rc-enable-metrics'];
    return ['serve', 'webdav', 'files', `--addr=127.0.0.1:${place.port}`, ...debug];
  },
  perSecond: 60,
  connect: ({ port }) =>
    Promise.resolve((index) =>
      call(port, { method: 'PROPFIND', path: `/d${index % 200}/`, headers: { Depth: '1' } }),
    ),
};

/** The watch was developed on the first of these. Nothing was changed for the second. */
export const SERVERS = {
  fitted: [caddy, prometheus, etcd, traefik],
  unseen: [victoriaMetrics, registry, nats, rclone],
};
