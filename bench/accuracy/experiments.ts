// Whether experiments on real Go tell a difference from noise.
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { formatSeconds } from '../../engine/base/format';
import { median } from '../../engine/base/maths';
import { judge, type JudgedArm } from '../../engine/experiment/judge';
import { formatChange } from '../../engine/present/trade';
import { type Design, newDesign } from '../../engine/run/experiment';
import type { Subject } from '../../engine/run/subject';
import { conduct, plan } from '../../main/lab/experimenting';
import { onThisThread } from '../../main/lab/workers';
import { Store } from '../../main/store/store';
import { printTable } from '../table';

const EXPERIMENTS = 20;

function service(seconds: number, cachedSize: string, cacheMiB: number): Subject {
  const cache = (rate: number): object => ({
    name: 'cache',
    rate: `${rate}MiB/s`,
    size: cachedSize,
    retain: `${cacheMiB}MiB`,
  });
  const phases = [
    { duration: '250ms', warmUp: true, allocations: [cache(4 * cacheMiB)] },
    {
      duration: `${seconds}s`,
      allocations: [cache(10), { name: 'request', rate: '200MiB/s', size: '2KiB', lifetime: '5ms' }],
    },
  ];
  return { name: 'service', workload: JSON.stringify({ gomaxprocs: 2, phases }), basis: null, settings: {} };
}

async function armsOnGo(given: Partial<Design>): Promise<JudgedArm[]> {
  const folder = mkdtempSync(join(tmpdir(), 'gclab-accuracy-'));
  const store = new Store(join(folder, 'lab.db'));
  try {
    const { experiment } = await plan(newDesign({ ...given, on: 'go' }), undefined, onThisThread, {});
    return judge(await conduct(experiment, onThisThread, store, {})).arms;
  } finally {
    store.close();
    rmSync(folder, { recursive: true });
  }
}

export async function proveExperiments(): Promise<void> {
  const rows: string[][] = [];
  for (const gogc of [
    [100, 100],
    [100, 400],
  ]) {
    const changes = [];
    for (let seed = 1; seed <= EXPERIMENTS; seed++) {
      const [, { change }] = await armsOnGo({ subjects: [service(1.5, '256B', 24)], vary: { gogc }, seed });
      changes.push(change.gcCpuSeconds);
      console.error(gogc, seed, change.gcCpuSeconds.ratio, change.gcCpuSeconds.p);
    }
    const ratios = changes.map(({ ratio }) => ratio ?? NaN);
    rows.push([
      gogc.map((value) => `GOGC=${value}`).join(' against '),
      `${changes.filter(({ significant }) => significant).length} of ${EXPERIMENTS}`,
      [Math.min(...ratios), median(ratios), Math.max(...ratios)]
        .map((ratio) => formatChange(ratio - 1))
        .join(', '),
    ]);
  }
  printTable(['arms', 'claimed a difference in GC CPU', 'change: least, median, most'], rows);
}

export async function proveGreenTea(): Promise<void> {
  const rows: string[][] = [];
  for (const size of ['64B', '256B', '1KiB']) {
    const [before, after] = await armsOnGo({
      subjects: [service(5, size, 128)],
      vary: { collector: ['go1.24', 'go1.26'] },
      repeats: 10,
    });
    const { ratio, interval, significant } = after.change.gcCpuSeconds;
    rows.push([
      size,
      formatSeconds(before.figures.gcCpuSeconds.median),
      significant ? formatChange((ratio ?? NaN) - 1) : '~',
      interval?.map((end) => formatChange(end - 1)).join(' to ') ?? '',
      formatChange((after.model?.gcCpuSeconds ?? NaN) / (before.model?.gcCpuSeconds ?? NaN) - 1),
    ]);
  }
  printTable(['cached objects', 'GC CPU without Green Tea', 'with it', 'interval', 'the model'], rows);
}
