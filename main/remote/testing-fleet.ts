// Made-up pods, and a real Prometheus or VictoriaMetrics that holds their series. Tests and benchmarks of a survey use them.
import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { type Bytes, MiB, type Seconds } from '../../engine/base/units';
import type { Labels } from '../../engine/evidence/metrics/scrape';

/** A level figure, or one for each moment of the range, from 0 to 1. */
type Course = number | ((moment: number) => number);

export interface MadePod {
  labels: Labels;
  live?: Course;
  rate?: Course;
  outside?: Course;
  gogc?: number;
  gomemlimit?: Bytes;
  /** cAdvisor's. */
  limit?: Bytes;
  /** With this, it exports runtime/metrics' GC CPU and live heap. */
  markSecondsPerMiB?: number;
  /** The part of the range in which it ran. */
  life?: [from: number, to: number];
  /** Changes what it exports. */
  exports?: (figures: Record<string, number>) => Record<string, number>;
}

export interface Range {
  seconds: Seconds;
  step: Seconds;
}

const RECORDS = 8 * MiB;
const HOLES = 2 * MiB;
const STACKS = MiB;

/** Gives each scrape in turn. */
function scraper(
  pod: MadePod,
  { seconds, step }: Range,
  start: number,
): (at: number) => Record<string, number> {
  const { live: lives = 100 * MiB, rate: rates = 50 * MiB, outside = 20 * MiB, gogc = 100 } = pod;
  const { gomemlimit = 2 ** 63, markSecondsPerMiB, exports = (figures) => figures } = pod;
  const state = { cycles: 10, allocated: 2 ** 32, gcCpu: 0, pages: 0 };
  return (at) => {
    const now = (course: Course): number =>
      typeof course === 'number' ? course : course((at - start) / seconds);
    const [live, rate] = [now(lives), now(rates)];
    const byLimit = (gomemlimit - RECORDS - HOLES - STACKS) * 0.97;
    const goal = Math.max(live * 1.02, Math.min(live * (1 + gogc / 100), byLimit));
    const period = Math.min(120, ((goal - live) * 0.92) / rate);
    state.cycles += step / period;
    state.allocated += step * rate;
    state.gcCpu += (step / period) * (markSecondsPerMiB ?? 0) * (live / MiB);
    const pages = goal + HOLES;
    state.pages = Math.max(state.pages, pages);
    const heap = live + (state.cycles % 1) * period * rate;
    return exports({
      go_gc_duration_seconds_count: Math.floor(state.cycles),
      go_gc_duration_seconds_sum: Math.floor(state.cycles) * 2e-4,
      go_gc_gogc_percent: gogc,
      go_gc_gomemlimit_bytes: gomemlimit,
      go_sched_gomaxprocs_threads: 4,
      go_memstats_alloc_bytes_total: state.allocated,
      go_memstats_heap_alloc_bytes: heap,
      go_memstats_heap_inuse_bytes: heap + HOLES,
      go_memstats_heap_idle_bytes: state.pages - heap - HOLES,
      go_memstats_heap_released_bytes: state.pages - pages,
      go_memstats_stack_inuse_bytes: STACKS,
      go_memstats_sys_bytes: state.pages + RECORDS + STACKS,
      go_memstats_next_gc_bytes: goal,
      go_memstats_last_gc_time_seconds: at - (state.cycles % 1) * period,
      process_resident_memory_bytes: pages + RECORDS + STACKS + now(outside),
      ...(markSecondsPerMiB && {
        go_gc_heap_live_bytes: live,
        go_cpu_classes_gc_total_cpu_seconds_total: state.gcCpu,
      }),
    });
  };
}

function varint(value: number): number[] {
  return value < 128 ? [value] : [(value % 128) + 128, ...varint(Math.floor(value / 128))];
}

/** A field of a protocol buffer that has a length. */
function field(number: number, ...parts: Buffer[]): Buffer {
  const body = Buffer.concat(parts);
  return Buffer.concat([Buffer.from([number * 8 + 2, ...varint(body.length)]), body]);
}

/** Remote write's TimeSeries. */
function timeSeries(labels: Labels, samples: [at: number, value: number][]): Buffer {
  const named = Object.entries(labels)
    .sort(([a], [b]) => (a < b ? -1 : 1))
    .map(([name, value]) => field(1, field(1, Buffer.from(name)), field(2, Buffer.from(value))));
  // Each is a field of 16 bytes: a double, and a time that takes six.
  const values = Buffer.alloc(18 * samples.length);
  samples.forEach(([at, value], index) => {
    values.set([0x12, 16, 0x09], 18 * index);
    values.writeDoubleLE(value, 18 * index + 3);
    values.set([0x10, ...varint(at * 1000)], 18 * index + 11);
  });
  return field(1, ...named, values);
}

/** Snappy's format, as one literal. */
function uncompressed(body: Buffer): Buffer {
  const length = Buffer.alloc(4);
  length.writeUInt32LE(body.length - 1);
  return Buffer.concat([Buffer.from([...varint(body.length), 0xfc]), length, body]);
}

/** Prometheus refuses a sample that is an hour older than its newest. */
const SLICE: Seconds = 1800;
const SERIES_A_WRITE = 2000;

async function write(url: string, series: Buffer[]): Promise<void> {
  for (let first = 0; first < series.length; first += SERIES_A_WRITE) {
    const body = new Uint8Array(uncompressed(Buffer.concat(series.slice(first, first + SERIES_A_WRITE))));
    const response = await fetch(`${url}/api/v1/write`, { method: 'POST', body });
    if (!response.ok) throw new Error(`the server refused the series: ${await response.text()}`);
  }
}

async function fill(url: string, pods: MadePod[], range: Range): Promise<void> {
  const end = Math.floor(Date.now() / 1000);
  const start = end - range.seconds;
  const scrapers = pods.map((pod) => scraper(pod, range, start));
  for (let from = start; from < end; from += SLICE) {
    const count = Math.min(SLICE, end - from) / range.step;
    const times = Array.from({ length: count }, (_, index) => from + (index + 1) * range.step);
    const series = pods.flatMap(({ labels, limit, life: [born, died] = [0, 1] }, index) => {
      const own = times.filter(
        (at) => at > start + born * range.seconds && at <= start + died * range.seconds,
      );
      if (own.length === 0) return [];
      const scrapes = own.map(scrapers[index]);
      const { namespace, pod, container = 'app' } = labels;
      const ofCadvisor = {
        __name__: 'container_spec_memory_limit_bytes',
        job: 'cadvisor',
        namespace,
        pod,
        container,
      };
      return [
        ...Object.keys(scrapes[0]).map((name) =>
          timeSeries(
            { __name__: name, ...labels },
            own.map((at, turn) => [at, scrapes[turn][name]]),
          ),
        ),
        ...(limit
          ? [
              timeSeries(
                ofCadvisor,
                own.map((at) => [at, limit]),
              ),
            ]
          : []),
      ];
    });
    await write(url, series);
  }
}

export const SERVERS = ['prometheus', 'victoria-metrics'] as const;
type ServerName = (typeof SERVERS)[number];

export function isInstalled(server: ServerName): boolean {
  return !spawnSync(server, ['--version']).error;
}

async function freeAddress(): Promise<string> {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address() as { port: number };
  await once(server.close(), 'close');
  return `127.0.0.1:${port}`;
}

async function until(url: string, holds: (text: string) => boolean): Promise<void> {
  for (let tries = 0; tries < 600; tries++) {
    const response = await fetch(url).catch(() => null);
    if (response?.ok && holds(await response.text())) return;
    await sleep(50);
  }
  throw new Error(`${url} did not come to hold what it should`);
}

/** It keeps its data in `folder`. The caller stops it. */
export async function startFilled(
  server: ServerName,
  folder: string,
  pods: MadePod[],
  range: Range,
): Promise<{ url: string; stop: () => Promise<void> }> {
  const [address, config] = [await freeAddress(), join(folder, 'prometheus.yml')];
  const [url, data] = [`http://${address}`, join(folder, `data-${address.split(':')[1]}`)];
  writeFileSync(config, '{}');
  const flags =
    server === 'prometheus'
      ? [
          `--config.file=${config}`,
          `--storage.tsdb.path=${data}`,
          `--web.listen-address=${address}`,
          '--web.enable-remote-write-receiver',
        ]
      : [`-storageDataPath=${data}`, `-httpListenAddr=${address}`, '-search.disableCache'];
  const child = spawn(server, flags, { stdio: 'ignore' });
  const ended = once(child, 'close');
  const stop = async (): Promise<void> => {
    child.kill('SIGKILL');
    await ended;
  };
  try {
    await until(`${url}/-/ready`, () => true);
    await fill(url, pods, range);
    // VictoriaMetrics shows new series only once it has written them down.
    if (server !== 'prometheus') {
      await until(`${url}/internal/force_flush`, () => true);
      await until(`${url}/api/v1/label/__name__/values`, (text) => text.includes('go_'));
    }
  } catch (error) {
    await stop();
    throw error;
  }
  return { url, stop };
}

export function podsOf(
  job: string,
  count: number,
  each: Omit<MadePod, 'labels'> = {},
  labels: Labels = {},
): MadePod[] {
  return Array.from({ length: count }, (_, index) => ({
    labels: { job, namespace: 'shop', pod: `${job}-${index}`, instance: `${job}-${index}:8080`, ...labels },
    ...each,
  }));
}

const wave = (mean: number) => (moment: number) => mean * (1 + 0.4 * Math.sin(moment * 2 * Math.PI));
const measured = { markSecondsPerMiB: 0.001 };

/** A small company's services, one of each kind that a survey tells apart. */
export const SHOP: MadePod[] = [
  ...podsOf('checkout', 6, { ...measured, live: 200 * MiB, rate: wave(600 * MiB), limit: 2048 * MiB }),
  ...podsOf('search', 3, {
    ...measured,
    live: 1800 * MiB,
    rate: wave(200 * MiB),
    limit: 4096 * MiB,
    outside: 150 * MiB,
  }),
  ...podsOf('catalog', 4, { live: 60 * MiB, rate: wave(150 * MiB), limit: 1024 * MiB }),
  ...podsOf('sessions', 2, { ...measured, live: (moment) => (100 + 200 * moment) * MiB, limit: 2048 * MiB }),
  ...podsOf('thumbnails', 2, { ...measured, live: 430 * MiB, gomemlimit: 450 * MiB, limit: 512 * MiB }),
  ...podsOf('mailer', 2, { ...measured, live: 30 * MiB, rate: 2 * MiB, limit: 4096 * MiB }),
  ...podsOf('gateway', 3, { rate: wave(300 * MiB) }),
];
