import { InputError } from '../../engine/base/errors';
import { clamp } from '../../engine/base/maths';
import { lacksRate } from '../../engine/predict/doubt';
import { inContainer, planOf } from '../../engine/predict/play-subject';
import { gridOf } from '../../engine/run/axes';
import type { Point, Sweep } from '../../engine/run/sweep';
import { runName } from '../../engine/simulate/simulate';
import type { Params } from '../../preload/api';
import type { Job } from '../system/job';
import { Cancelled } from './failure';
import type { Workers } from './workers';

/** Batches grow or shrink to take about this long, so points appear steadily and a cancel loses few. */
const BATCH_MS = 60;
const LARGEST_BATCH = 256;
/** Up to this many points, each plays as many requests as a single run does, and so has the same p99. */
const FULL_EFFORT_POINTS = 100;

/** Runs a grid on all the workers. If it is cancelled, the sweep has the points that were finished. */
export async function runSweep(
  workers: Workers,
  { subject: given, axes, name, maxMemoryBytes }: Params<'sweep'>,
  { signal, onProgress }: Job,
): Promise<Sweep> {
  if (lacksRate(given.basis))
    throw new InputError(
      'a sweep weighs CPU against memory, and this evidence tells no rate; bring two snapshots, a minute or more apart',
    );
  const subject = maxMemoryBytes ? inContainer(given, maxMemoryBytes) : given;
  // Asked of every worker, so that they all start, and read the workload, at the same time.
  const [today] = await Promise.all(
    Array.from({ length: workers.threads }, () => workers.run('today', subject, { signal })),
  );
  const grid = gridOf(today.settings, axes);
  const effort = grid.length <= FULL_EFFORT_POINTS ? 'full' : 'brief';
  onProgress?.({ done: 0, today });
  const batches: Point[][] = [];
  let taken = 0;
  let finished = 0;

  const lane = async (): Promise<void> => {
    for (let size = 1; taken < grid.length && !signal?.aborted;) {
      const slot = batches.push([]) - 1;
      const batch = grid.slice(taken, (taken += size));
      const start = performance.now();
      const points = await workers.run('points', { subject, grid: batch, effort }, { signal });
      batches[slot] = points;
      finished += points.length;
      onProgress?.({ done: finished / grid.length, points });
      size = clamp(
        Math.round((size * BATCH_MS) / (performance.now() - start)),
        1,
        Math.min(size * 4, LARGEST_BATCH),
      );
    }
  };
  const stopAll = (error: unknown): void => {
    taken = grid.length;
    if (!(error instanceof Cancelled)) throw error;
  };
  await Promise.all(Array.from({ length: workers.threads }, () => lane().catch(stopAll)));
  if (finished === 0) throw new Cancelled();

  return {
    id: null,
    kind: 'sweep',
    name: name || runName(planOf(subject).workload, subject.name),
    notes: '',
    createdAt: null,
    subject,
    axes,
    today,
    points: batches.flat(),
    total: grid.length,
  };
}
