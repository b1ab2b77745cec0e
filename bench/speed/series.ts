// A month of twenty pods as Grafana exports it, in the two shapes that make 45 MB.
import { closeSync, openSync, statSync, writeSync } from 'node:fs';
import { join } from 'node:path';
import { formatBytes, formatSeconds } from '../../engine/base/format';
import { median } from '../../engine/base/maths';
import { MiB, type Seconds } from '../../engine/base/units';
import { serviceAt, START } from '../../engine/testing/metrics';
import { Store } from '../../main/store/store';
import { type Benchmark, ENTRY, inFreshNode, type Row, SPLIT, times } from './measuring';

const MONTH: Seconds = 30 * 86_400;
const PODS = 20;
const ROUNDS = 3;
const RSS = 'process_resident_memory_bytes';
export const FEW_FIGURES = [
  'go_memstats_next_gc_bytes',
  'go_memstats_heap_alloc_bytes',
  'go_memstats_alloc_bytes_total',
  'go_gc_duration_seconds_count',
  RSS,
];

export interface Table {
  pods: number;
  rows: number;
  step: Seconds;
  figures: string[];
}

/** Each pod's RSS has this peak, in one row only. */
function peakOf(pod: number): number {
  return (900 + pod) * MiB;
}

export function writeTable(path: string, { pods, rows, step, figures }: Table): void {
  const file = openSync(path, 'w');
  const all = Array.from({ length: pods }, (_, pod) => pod);
  const legends = all.flatMap((pod) => figures.map((name) => `"${name} api-${pod}"`));
  writeSync(file, `"Time",${legends.join()}\r\n`);
  for (let row = 0; row < rows; row++) {
    const seconds = 600 + row * step;
    const cells = all.flatMap((pod) => {
      const own = serviceAt(seconds, { live: (100 + pod) * MiB, rate: 2 * MiB });
      if (row === (pod * 1999 + 7) % rows) own[RSS] = peakOf(pod);
      return figures.map((name) => Number(own[name].toFixed(3)));
    });
    const time = new Date((START + seconds) * 1000).toISOString().slice(0, 19).replace('T', ' ');
    writeSync(file, `${time},${cells.join()}\r\n`);
  }
  closeSync(file);
}

function keptPeaks(database: string, pods: number): number {
  const store = new Store(database);
  const kept = Array.from({ length: pods }, (_, pod) => pod).filter((pod) => {
    const run = store.open(pod + 1);
    return 'metrics' in run && run.metrics?.snapshots.some(({ rssBytes }) => rssBytes === peakOf(pod));
  });
  store.close();
  return kept.length;
}

/** At a larger scale the first would pass the limit on snapshots, so both keep their size. */
export const seriesSpeed: Benchmark = async (_, folder) => {
  const shapes: [step: Seconds, figures: string[]][] = [
    [60, FEW_FIGURES],
    [180, Object.keys(serviceAt(0))],
  ];
  const rows: Row[] = [];
  for (const [step, figures] of shapes) {
    const [path, database] = [join(folder, `${step}.csv`), join(folder, `${step}.db`)];
    writeTable(path, { pods: PODS, rows: MONTH / step, step, figures });
    const rounds = [];
    for (let round = 0; round < ROUNDS; round++)
      rounds.push({
        bare: await inFreshNode(['-e', SPLIT, path]),
        own: await inFreshNode([ENTRY, 'import', path, '--db', database]),
      });
    const seconds = median(rounds.map(({ own }) => own.seconds));
    const ratio = median(rounds.map(({ own, bare }) => own.seconds / bare.seconds));
    const cpuRatio = median(rounds.map(({ own, bare }) => own.cpuSeconds / bare.cpuSeconds));
    const bytes = Math.max(...rounds.map(({ own }) => own.bytes));
    const peaks = keptPeaks(database, PODS);
    rows.push({
      work: `30 days of ${PODS} pods as CSV, ${figures.length} figures every ${step} s (${Math.round(statSync(path).size / 1e6)} MB)`,
      target: 'at most 6× splitting it; 450 MiB; every peak',
      measured: `${formatSeconds(seconds)}, ${times(ratio)} splitting it (${times(cpuRatio)} its CPU); ${formatBytes(bytes)}; ${peaks} of ${PODS} peaks`,
      met: ratio <= 6 && bytes <= 450 * MiB && peaks === PODS,
      seconds,
      bytes,
    });
  }
  return rows;
};
