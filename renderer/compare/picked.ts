// Stored runs that the user has ticked, to be set side by side.
import { create } from 'zustand';
import { MAX_COMPARED } from '../../engine/present/compare';
import { isRun, unpackRun } from '../../engine/run/pack';
import type { Run } from '../../engine/run/run';
import { call } from '../carrier/client';
import { attempt, goTo } from '../shell/shell';
import { useCompare } from './state';

interface Picked {
  runs: Run[];
  /** Its place among the runs. */
  baseline: number;
}

export const usePicked = create<Picked>(() => ({ runs: [], baseline: 0 }));

export async function loadRun(id: number): Promise<Run[]> {
  const stored = await call('open', { id });
  return isRun(stored) ? [unpackRun(stored)] : [];
}

/** The baseline stays with its run, if that is still there. */
function pick(change: (runs: Run[]) => Run[]): void {
  usePicked.setState((old) => {
    const runs = change(old.runs).slice(0, MAX_COMPARED);
    return { runs, baseline: Math.max(0, runs.indexOf(old.runs[old.baseline])) };
  });
}

export async function compareStored(ids: number[]): Promise<void> {
  const runs = await attempt(async () => (await Promise.all(ids.map(loadRun))).flat());
  if (!runs) return;
  pick(() => runs);
  useCompare.setState({ tab: 'runs' });
  goTo('compare');
}

export async function addRun(id: number): Promise<void> {
  const added = await attempt(() => loadRun(id));
  if (added) pick((runs) => [...runs.filter((run) => run.id !== id), ...added]);
}

export function forgetRuns(ids: number[]): void {
  pick((runs) => runs.filter(({ id }) => !ids.includes(id ?? 0)));
}
