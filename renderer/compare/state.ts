import { create } from 'zustand';
import { MAX_COMPARED } from '../../engine/present/compare';
import type { CollectorId } from '../../engine/run/modes';
import { unpackRun } from '../../engine/run/pack';
import type { Run } from '../../engine/run/run';
import { call } from '../carrier/client';
import { useLab } from '../lab/state';
import { attempt, goTo, notify, runJob } from '../shell/shell';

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
    runs: [...runs.filter((run) => run.id !== id), ...added].slice(0, MAX_COMPARED),
  }));
}

export function forgetRuns(ids: number[]): void {
  useCompare.setState(({ runs }) => ({ runs: runs.filter(({ id }) => !ids.includes(id ?? 0)) }));
}

/** Runs the Lab's workload under each chosen collector. */
export async function compareCollectors(): Promise<void> {
  const { subject, seed, engine } = useLab.getState();
  if (!subject) return;
  const { collectors } = useCompare.getState();
  const compared = await runJob(COMPARING, (job) =>
    call('compareModes', { subject, collectors, engine, seed }, job),
  );
  if (!compared) return;
  if (compared.note) notify('warning', compared.note);
  useCompare.setState({ runs: compared.runs.map(unpackRun), baselineId: null });
}
