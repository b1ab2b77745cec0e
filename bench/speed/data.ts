import { appendFileSync, rmSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { formatBytes, formatSeconds } from '../../engine/base/format';
import { MiB } from '../../engine/base/units';
import { gctraceLine } from '../../engine/evidence/gctrace/print';
import { packRun } from '../../engine/run/pack';
import type { Run } from '../../engine/run/run';
import { simulate } from '../../engine/simulate/simulate';
import { PRESET_TEXTS } from '../../engine/workload/presets';
import { Store } from '../../main/store/store';
import { service } from './engines';
import { type Benchmark, ENTRY, inFreshNode, medianTime, times } from './measuring';

const READLINE = `let lines = 0; require('readline').createInterface({ input: require('fs').createReadStream(process.argv[1]), crlfDelay: Infinity }).on('line', () => lines++);`;
const BYTES_PER_CYCLE = 5000;

/** A run of exactly this many cycles. */
export function longRun(count: number): Run {
  const run = simulate(JSON.stringify(service(100)), { engine: 'flow' });
  const template = run.cycles.slice(-20);
  const cycles = Array.from({ length: count }, (_, index) => ({
    ...template[index % template.length],
    n: index + 1,
    startSeconds: (index + 1) * 1.3,
  }));
  return {
    ...run,
    name: 'long',
    cycles,
    samples: [],
    summary: { ...run.summary, cycles: count, wallSeconds: (count + 1) * 1.3 },
  };
}

function writeApplicationLog(path: string, cycles: number): void {
  const request = (id: number): string =>
    `{"time":"2026-05-01T08:00:00.${String(id % 1000).padStart(3, '0')}Z","level":"info","msg":"request served","path":"/api/v1/orders/${id}","status":200,"bytes":${id % 9973}}\n`;
  let batch = '';
  let id = 0;
  for (const cycle of longRun(cycles).cycles) {
    const end = batch.length + BYTES_PER_CYCLE - 60;
    batch += `${gctraceLine(cycle)}\n`;
    while (batch.length < end) batch += request(id++);
    if (batch.length < 4 * MiB && cycle.n < cycles) continue;
    appendFileSync(path, batch);
    batch = '';
  }
}

export const importSpeed: Benchmark = async (scale, folder) => {
  const log = join(folder, 'application.log');
  writeApplicationLog(log, 100_000 * scale);
  const size = statSync(log).size;
  const bare = await inFreshNode(['-e', READLINE, log]);
  const { seconds, bytes } = await inFreshNode([ENTRY, 'import', log, '--db', join(folder, 'import.db')]);
  rmSync(log);
  return [
    {
      work: `importing a ${Math.round(size / 1e6)} MB application log with 100,000 cycles`,
      target: 'at most 3× a readline pass; under 400 MiB',
      measured: `${formatSeconds(seconds)}, ${times(seconds / bare.seconds)} readline's ${formatSeconds(bare.seconds)}; ${formatBytes(bytes)}`,
      met: seconds <= 3 * bare.seconds && bytes < 400 * MiB,
      seconds,
      bytes,
    },
  ];
};

export function fillHistory(path: string, count: number): void {
  const store = new Store(path);
  const run = {
    ...packRun(simulate(PRESET_TEXTS.get('idle-service') ?? '', { engine: 'flow' })),
    samples: [],
  };
  store.save(Array.from({ length: count }, (_, index) => ({ ...run, name: `run ${index}` })));
  store.close();
}

export const listSpeed: Benchmark = async (scale, folder) => {
  const path = join(folder, 'list.db');
  fillHistory(path, 10_000 * scale);
  const bare = await medianTime(5, () => inFreshNode(['-e', '']));
  const seconds = await medianTime(5, () => inFreshNode([ENTRY, 'list', '--db', path]));
  const measured = `${formatSeconds(seconds)}, ${times(seconds / bare)} an empty Node's ${formatSeconds(bare)}`;
  return [
    {
      work: '`gclab list` of 10,000 runs, from cold',
      target: 'under 400 ms',
      measured,
      met: seconds < 0.4,
      seconds,
    },
  ];
};
