import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { LIMITS } from '../../../engine/base/limits';
import { every, scrapeText, seriesOf, serviceAt, START } from '../../../engine/testing/metrics';
import { FEW_FIGURES, writeTable } from '../series';
import { type Bench, type Ending, type LimitInput, writePieces } from './input';

const ALL_FIGURES = Object.keys(serviceAt(0));
const RING = 256;

function importTable({ file, gclab }: Bench, pods: number, figures: string[]): Promise<Ending> {
  writeTable(file('in.csv'), { pods, rows: LIMITS.snapshots / pods, step: 15, figures });
  return gclab(['import', file('in.csv')]);
}

function podSeries(pod: number): string {
  const series = seriesOf({ pod: `api-${pod}` }, every(15, 600, 86_400), (seconds) => serviceAt(seconds));
  return `${pod > 0 ? ',' : ''}${JSON.stringify(series).slice(1, -1)}`;
}

function requestSeries(index: number): string {
  return `http_requests_total{route="/${index}"} ${index}\n`;
}

/** Of a program that has one cycle a second. */
function expvarDump(index: number): string {
  const cycles = RING + index;
  const ends = Array.from({ length: RING }, (_, slot) => START + cycles - ((cycles - 1 - slot) % RING));
  const memstats = {
    HeapAlloc: 1.5e8,
    NextGC: 2e8,
    TotalAlloc: cycles * 1e8,
    NumGC: cycles,
    LastGC: (START + cycles) * 1e9,
    PauseNs: ends.map(() => 50_000),
    PauseEnd: ends.map((end) => end * 1e9),
  };
  return `${JSON.stringify({ cmdline: ['app'], memstats })}\n`;
}

async function watchLargePage({ file, gclab }: Bench): Promise<Ending> {
  const others = readFileSync(writePieces(file('page'), { bytes: LIMITS.pageBytes - 2000 }, requestSeries));
  let scrapes = 0;
  const server = createServer(({ url }, response) => {
    if (url !== '/metrics') return void response.writeHead(404).end();
    response.write(scrapeText(serviceAt(600 + 30 * scrapes++)));
    response.end(others);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const { port } = server.address() as AddressInfo;
  const ending = await gclab(['watch', `127.0.0.1:${port}`, '--duration', '20s', '--timeout', '60s']);
  server.close();
  return ending;
}

export const METRICS_INPUTS: LimitInput[] = [
  {
    work: 'metrics: a CSV of 1,000,000 snapshots of 20 pods',
    run: (bench) => importTable(bench, 20, ALL_FIGURES),
  },
  {
    work: 'metrics: a CSV of 1,000,000 snapshots of 10,000 pods',
    run: (bench) => importTable(bench, LIMITS.logProcesses, FEW_FIGURES),
  },
  {
    work: "metrics: 256 MiB of a range query's answer",
    run({ file, gclab }) {
      const head = '{"status":"success","data":{"resultType":"matrix","result":[';
      const extent = { bytes: LIMITS.metricsBytes, head, tail: ']}}' };
      return gclab(['import', writePieces(file('in.json'), extent, podSeries)]);
    },
  },
  {
    work: 'metrics: 256 MiB of scrapes, one after another',
    run({ file, gclab }) {
      const scrape = (index: number): string => scrapeText(serviceAt(600 + 15 * index));
      return gclab(['import', writePieces(file('in.prom'), { bytes: LIMITS.metricsBytes }, scrape)]);
    },
  },
  {
    work: "metrics: 256 MiB of expvar's dumps",
    run: ({ file, gclab }) =>
      gclab(['import', writePieces(file('in.json'), { bytes: LIMITS.metricsBytes }, expvarDump)]),
  },
  { work: 'server: watching a page of 64 MiB', run: watchLargePage },
];
