import { create } from 'zustand';
import { messageOf } from '../../engine/base/errors';
import { MAX_COMPARED } from '../../engine/present/compare';
import type { CollectorId } from '../../engine/run/modes';
import { unpackRun } from '../../engine/run/pack';
import type { Run } from '../../engine/run/run';
import type { Subject } from '../../engine/run/subject';
import type { EngineChoice } from '../../engine/simulate/choices';
import type { Results } from '../../preload/api';
import { call } from '../carrier/client';
import { useLab } from '../lab/state';
import { attempt, goTo, runJob } from '../shell/shell';

interface Question {
  subject: Subject;
  collectors: CollectorId[];
}

interface CompareState {
  collectors: CollectorId[];
  /** All are stored, or all are previews. */
  runs: Run[];
  /** Its place among the runs. */
  baseline: number;
  /** The user ticked stored runs, so the screen does not follow the workload and the modes. */
  isHandPicked: boolean;
  /** What the modes on screen, or on their way, were run for. */
  asked: Question | null;
  /** What those on screen were run for. */
  answered: Question | null;
  note: string | null;
  fault: string | null;
}

export const COMPARING = 'Running each collector';
const HAND_PICKED = { isHandPicked: true, asked: null, answered: null, note: null, fault: null };

export const useCompare = create<CompareState>(() => ({
  collectors: ['go1.3', 'go1.5', 'go1.19', 'go1.26'],
  runs: [],
  baseline: 0,
  isHandPicked: false,
  asked: null,
  answered: null,
  note: null,
  fault: null,
}));

async function load(id: number): Promise<Run[]> {
  const stored = await call('open', { id });
  return stored.kind === 'sweep' ? [] : [unpackRun(stored)];
}

/** The baseline stays with its run, if that is still there. */
function pick(change: (stored: Run[]) => Run[]): void {
  useCompare.setState((old) => {
    const runs = change(old.runs.filter(({ id }) => id !== null)).slice(0, MAX_COMPARED);
    const baseline = Math.max(0, runs.indexOf(old.runs[old.baseline]));
    return { ...HAND_PICKED, runs, baseline, isHandPicked: runs.length > 0 };
  });
}

export async function compareStored(ids: number[]): Promise<void> {
  const runs = await attempt(async () => (await Promise.all(ids.map(load))).flat());
  if (!runs) return;
  pick(() => runs);
  goTo('compare');
}

export async function addRun(id: number): Promise<void> {
  const added = await attempt(() => load(id));
  if (added) pick((runs) => [...runs.filter((run) => run.id !== id), ...added]);
}

export function forgetRuns(ids: number[]): void {
  const isForgotten = ({ id }: Run): boolean => ids.includes(id ?? 0);
  if (useCompare.getState().runs.some(isForgotten)) pick((runs) => runs.filter((run) => !isForgotten(run)));
}

export function followModes(collectors = useCompare.getState().collectors): void {
  useCompare.setState({ collectors, isHandPicked: false });
}

/** An answer to a question that the user has since changed is dropped. */
function show(question: Question, { runs, note }: Results['compareModes']): void {
  if (useCompare.getState().asked === question)
    useCompare.setState({ runs: runs.map(unpackRun), answered: question, note, fault: null });
}

/** Shows the flow engine's answer for the Lab's workload under each chosen collector, unless that is on screen. */
export async function previewModes(): Promise<Question | null> {
  const { subject } = useLab.getState();
  const { collectors, asked } = useCompare.getState();
  if (!subject) return null;
  if (asked?.subject === subject && asked.collectors === collectors) return asked;
  const question = { subject, collectors };
  const recorded = collectors.findIndex((collector) => collector === subject.basis?.recorded.collector);
  useCompare.setState({ asked: question, isHandPicked: false, baseline: Math.max(0, recorded) });
  try {
    show(question, collectors.length < 2 ? { runs: [], note: null } : await call('previewModes', question));
  } catch (error) {
    if (useCompare.getState().asked === question) useCompare.setState({ runs: [], fault: messageOf(error) });
  }
  return question;
}

/** Refines the preview on the chosen engine, and stores the runs. Returns their ids. */
export async function compareCollectors(engine: EngineChoice = useLab.getState().engine): Promise<number[]> {
  const { seed } = useLab.getState();
  const compared = await runJob(COMPARING, async (job) => {
    const question = await previewModes();
    const answer = question && (await call('compareModes', { ...question, engine, seed }, job));
    if (question && answer) show(question, answer);
    return answer;
  });
  return compared?.runs.flatMap(({ id }) => id ?? []) ?? [];
}

/** A report is made from the store, so previews are stored first, exactly as they are shown. */
export async function comparedIds(): Promise<number[]> {
  const ids = useCompare.getState().runs.flatMap(({ id }) => id ?? []);
  return ids.length > 0 ? ids : compareCollectors('flow');
}
