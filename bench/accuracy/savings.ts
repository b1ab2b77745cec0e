// Holds what the Profile screen says that halving a function would save to a real program in which it is halved.
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { resolve } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { savingsModel } from '../../engine/advise/savings-model';
import { formatBytes } from '../../engine/base/format';
import { median } from '../../engine/base/maths';
import { parseGctrace } from '../../engine/evidence/gctrace/log-reader';
import { fittedSubject, fitWorkload } from '../../engine/predict/from-run';
import { formatChange } from '../../engine/present/trade';
import { ProfileView } from '../../engine/present/profile/view';
import type { Run } from '../../engine/run/run';
import { watchProgram } from '../../main/lab/watching';
import { onThisThread } from '../../main/lab/workers';
import { printTable } from '../table';
import { settledFigures } from './excerpts';

const PROGRAM = resolve('dist/halved-service');
const FUNCTIONS = ['decode', 'render', 'index', 'cache'];
const SECONDS = 6;
const REPEATS = 5;

async function watched(halve: string, takesPprof: boolean): Promise<{ run: Run; gcCpuShare: number }> {
  const child = spawn(PROGRAM, ['metrics,pprof'], {
    env: { ...process.env, HALVE: halve, GODEBUG: 'gctrace=1' },
  });
  let log = '';
  child.stderr.on('data', (chunk: Buffer) => (log += chunk.toString()));
  try {
    const [address] = (await once(child.stdout, 'data')) as Buffer[];
    await sleep(1000);
    const params = {
      url: address.toString(),
      durationSeconds: SECONDS,
      trace: takesPprof,
      profile: takesPprof,
    };
    const [run] = (await watchProgram(onThisThread, params, {})).runs;
    return { run, gcCpuShare: settledFigures(parseGctrace(log).runs[0])?.[2] ?? NaN };
  } finally {
    child.kill();
  }
}

/** The variants take turns, so that a slow minute of the machine falls on them all. */
async function measured(variants: string[]): Promise<{ cpu: number; rss: number }[]> {
  const rounds: Awaited<ReturnType<typeof watched>>[][] = [];
  while (rounds.length < REPEATS) {
    const round = [];
    for (const halve of variants) round.push(await watched(halve, false));
    rounds.push(round);
  }
  return variants.map((_, index) => ({
    // Other work on the machine only ever adds to it, and can double it.
    cpu: Math.min(...rounds.map((round) => round[index].gcCpuShare)),
    rss: median(rounds.map((round) => round[index].run.summary.peakRssBytes ?? NaN)),
  }));
}

export async function proveSavings(): Promise<void> {
  execFileSync('go', ['build', '-o', PROGRAM, 'main/remote/fixtures/service.go']);
  const { run } = await watched('', true);
  if (!run.pprof) throw new Error('no profile was taken');
  const model = savingsModel(fittedSubject(run, fitWorkload(run)));
  const view = new ProfileView(run.pprof, null, model);
  const [whole, ...halved] = await measured(['', ...FUNCTIONS]);
  const rows: string[][] = [];
  for (const [index, name] of FUNCTIONS.entries()) {
    const row = view.rows.find((each) => each.name === `main.${name}`);
    const [saving, real] = [row && view.savingOf(row.flat), halved[index]];
    rows.push([
      name,
      formatChange(-(saving?.gcCpuShare ?? NaN) / (model.gcCpuShares?.[0][0] ?? NaN)),
      formatChange(real.cpu / whole.cpu - 1),
      formatBytes(saving?.rssBytes ?? null),
      formatBytes(whole.rss - real.rss),
    ]);
  }
  printTable(['halved', 'GC CPU, predicted', 'real', 'RSS saved, predicted', 'real'], rows);
}
