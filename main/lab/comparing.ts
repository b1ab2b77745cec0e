import { underCollectors } from '../../engine/predict/play-subject';
import { checkComparable } from '../../engine/present/compare';
import type { PackedRun } from '../../engine/run/pack';
import type { Params, Results } from '../../preload/api';
import type { Job } from '../system/job';
import type { Runner } from './workers';

/** Runs one workload under each collector, with one seed and one engine, and so with the same allocations. */
export async function runModes(
  tasks: Runner,
  { subject, collectors, engine, seed }: Params<'compareModes'>,
  { signal, onProgress }: Job,
): Promise<Results['compareModes']> {
  checkComparable(collectors.length);
  const { subjects, note } = underCollectors(subject, collectors);
  const runs: PackedRun[] = [];
  for (const [index, each] of subjects.entries()) {
    const job: Job = {
      signal,
      onProgress: ({ done }) => onProgress?.({ done: (index + (done ?? 0)) / subjects.length }),
    };
    runs.push(
      await tasks.run('simulate', { subject: each, engine: runs.at(0)?.engine ?? engine, seed }, job),
    );
    job.onProgress?.({ done: 1 });
  }
  return { runs, note };
}
