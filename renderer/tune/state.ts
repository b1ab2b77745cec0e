import { create } from 'zustand';
import { type Budget, BUDGET_PARSERS } from '../../engine/advise/budget';
import type { Advice } from '../../engine/advise/recommend';
import type { VerifiedRun } from '../../engine/advise/verdict';
import { recordOf } from '../../engine/base/records';
import { type Axes, AXIS_KEYS } from '../../engine/run/axes';
import type { Settings } from '../../engine/run/settings';
import type { Subject } from '../../engine/run/subject';
import type { Point, Sweep } from '../../engine/run/sweep';
import type { Params } from '../../preload/api';
import { call } from '../carrier/client';
import { openSubject } from '../lab/actions';
import { fitSettled } from '../lab/fitting';
import { latencyOf, useLab } from '../lab/state';
import { attempt, goTo, runJob } from '../shell/shell';
import { pacedRedraw } from './paced-redraw';

/** A sweep that may still be running. */
export type SweepInView = Pick<Sweep, 'id' | 'name' | 'subject' | 'today' | 'points' | 'total'>;

export type AdviceInView = Advice & { subject: Subject; verified?: VerifiedRun[] };

interface TuneState {
  budget: Record<keyof typeof BUDGET_PARSERS, string>;
  axes: Record<keyof Axes, string>;
  advice: AdviceInView | null;
  sweep: SweepInView | null;
}

export const SEARCHING = 'Searching for settings';
export const VERIFYING = 'Verifying on the real program';
export const SWEEPING = 'Sweeping';

export const useTune = create<TuneState>(() => ({
  budget: {
    maxMemoryBytes: '',
    maxGcCpuShare: '',
    maxPauseSeconds: '',
    maxP99Seconds: '',
    stress: '25%',
    reserveBytes: '',
  },
  axes: { ...recordOf(AXIS_KEYS, () => ''), gogc: '25..1600:x2' },
  advice: null,
  sweep: null,
}));

export function openSweep(sweep: Sweep): void {
  useTune.setState({ sweep, advice: null });
  goTo('tune');
}

export function openPoint(subject: Subject, settings: Settings): void {
  openSubject({ ...subject, settings });
}

/** For a log, "today" is what was recorded, wherever the Lab's sliders stand. It waits for a fit that is under way. */
async function todaysSubject(): Promise<Subject | null> {
  await fitSettled();
  const { subject } = useLab.getState();
  return subject?.basis ? { ...subject, settings: {} } : subject;
}

/** Runs the program itself, several times, and shows what was seen to work. */
export async function verifyOn(params: Params<'verify'>): Promise<void> {
  const advice = await runJob(VERIFYING, (job) => call('verify', params, job), 'Stop');
  const runId = advice?.verified[0].id;
  if (!advice || !runId) return;
  const otherIds = advice.verified.slice(1).flatMap(({ id, summary }) => (id && summary.cycles ? id : []));
  const fit = await attempt(() => call('fit', { runId, otherIds, recorded: {} }));
  if (!fit) return;
  useTune.setState({ advice: { ...advice, subject: fit.subject }, sweep: null });
  goTo('tune');
}

export async function recommendFor(budget: Budget): Promise<void> {
  const subject = await todaysSubject();
  if (!subject) return;
  const { log } = useLab.getState();
  const { peerIds, recorded = {}, recordedRssBytes } = log ?? {};
  const peers = peerIds?.length
    ? { ids: peerIds, recorded, recordedRssBytes, latency: latencyOf(log) }
    : undefined;
  const advice = await runJob(SEARCHING, (job) => call('tune', { subject, budget, peers }, job));
  // A sweep of another program would only mislead beside it.
  if (advice)
    useTune.setState(({ sweep }) => ({
      advice: { ...advice, subject },
      sweep: sweep?.subject.name === subject.name ? sweep : null,
    }));
}

export async function sweepOver(axes: Axes, maxMemoryBytes?: number): Promise<void> {
  const subject = await todaysSubject();
  if (!subject) return;
  const before = useTune.getState().sweep;
  const points: Point[] = [];
  let first: Point | undefined;
  const redraw = pacedRedraw();
  useTune.setState(({ advice }) => ({ advice: advice?.subject.name === subject.name ? advice : null }));
  const sweep = await runJob(SWEEPING, ({ signal, onProgress }) =>
    call(
      'sweep',
      { subject, axes, maxMemoryBytes },
      {
        signal,
        onProgress: (progress) => {
          const today = (first ??= progress.today);
          points.push(...(progress.points ?? []));
          if (!today) return;
          redraw(() => {
            onProgress(progress);
            const sweep = {
              id: null,
              name: subject.name,
              subject,
              today,
              points: [...points],
              total: points.length,
            };
            useTune.setState({ sweep });
          });
        },
      },
    ),
  );
  if (sweep || points.length === 0) useTune.setState({ sweep: sweep ?? before });
}
