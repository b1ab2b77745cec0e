import { create } from 'zustand';
import { MOST_COMPARED } from '../../engine/analysis/compare';
import { sumOf } from '../../engine/maths';
import type { CollectorId } from '../../engine/collector/modes';
import { unpackRun } from '../../engine/run/pack';
import type { Run } from '../../engine/run/run';
import { underCollectors } from '../../engine/tune/play-subject';
import { attempt, goTo, notify, runJob } from '../app/shell';
import { call } from '../carrier/client';
import { useLab } from '../lab/state';

interface CompareState {
  collectors: CollectorId[];
  /** All are stored. */
  runs: Run[];
  baselineId: number | null;
}

export const COMPARING = 'Running each collector';

export const useCompare = create<CompareState>(() => ({
  collectors: ['go1.3', 'go1.5', 'go1.19', 'go1.26'],
  runs: [],
  baselineId: null,
}));

async function load(id: number): Promise<Run[]> {
  const stored = await call('open', { id });
  return stored.kind === 'sweep' ? [] : [unpackRun(stored)];
}

export async function compareStored(ids: number[]): Promise<void> {
  const runs = await attempt(async () => (await Promise.all(ids.map(load))).flat());
  if (!runs) return;
  useCompare.setState({ runs });
  goTo('compare');
}

export async function addRun(id: number): Promise<void> {
  const added = (await attempt(() => load(id))) ?? [];
  useCompare.setState(({ runs }) => ({
    runs: [...runs.filter((run) => run.id !== id), ...added].slice(0, MOST_COMPARED),
  }));
}

export function forgetRuns(ids: number[]): void {
  useCompare.setState(({ runs }) => ({ runs: runs.filter(({ id }) => !ids.includes(id ?? 0)) }));
}

/** Runs the Lab's workload under each chosen collector, with one seed and one engine, so with the same allocations. */
export async function compareCollectors(): Promise<void> {
  const { subject, seed, engine: chosen } = useLab.getState();
  if (!subject) return;
  await runJob(COMPARING, async ({ signal, onProgress }) => {
    const { subjects, note } = underCollectors(subject, useCompare.getState().collectors);
    if (note) notify('warning', note);
    const done = subjects.map(() => 0);
    const simulate = async (index: number, engine = chosen): Promise<Run> => {
      const advance = (share: number | null): void => {
        done[index] = share ?? 0;
        onProgress({ done: sumOf(done, Number) / done.length });
      };
      const run = await call(
        'simulate',
        { subject: subjects[index], engine, seed },
        { signal, onProgress: (progress) => advance(progress.done) },
      );
      advance(1);
      return unpackRun(run);
    };
    const runs: Run[] = [];
    // One at a time: each is stored in order, and a browser allows few requests at once.
    for (const index of subjects.keys()) runs.push(await simulate(index, runs.at(0)?.engine ?? chosen));
    useCompare.setState({ runs, baselineId: null });
  });
}
