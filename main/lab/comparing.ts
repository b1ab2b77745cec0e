import { sumOf } from '../../engine/base/maths';
import { underCollectors } from '../../engine/predict/play-subject';
import { checkComparable } from '../../engine/present/compare';
import type { PackedRun } from '../../engine/run/pack';
import type { Params, Results } from '../../preload/api';
import type { Job } from '../system/job';
import type { Runner } from './workers';

/** Runs one workload under each collector side by side, with one seed and one engine, and so with the same allocations. */
export async function runModes(
  { tasks, workers }: Record<'tasks' | 'workers', Runner>,
  { subject, collectors, engine: chosen, seed }: Params<'compareModes'>,
  { signal, onProgress }: Job,
): Promise<Results['compareModes']> {
  checkComparable(collectors.length);
  const { subjects, note } = underCollectors(subject, collectors);
  const engine = chosen === 'auto' ? await tasks.run('autoEngine', subjects[0], { signal }) : chosen;
  // The flow engine is done before a thread could start.
  const runner = engine === 'flow' ? tasks : workers;
  const others = new AbortController();
  const stop = (): void => others.abort();
  signal?.addEventListener('abort', stop);
  if (signal?.aborted) stop();
  const progress = subjects.map(() => 0);
  const report = (index: number, done: number | null): void => {
    progress[index] = done ?? 0;
    onProgress?.({ done: sumOf(progress, Number) / progress.length });
  };
  const runOne = async (index: number): Promise<PackedRun> => {
    const job: Job = { signal: others.signal, onProgress: ({ done }) => report(index, done) };
    const run = await runner.run('simulate', { subject: subjects[index], engine, seed }, job);
    report(index, 1);
    return run;
  };
  try {
    return { runs: await Promise.all([...subjects.keys()].map(runOne)), note };
  } finally {
    // If one run failed, the rest are of no use.
    stop();
    signal?.removeEventListener('abort', stop);
  }
}
