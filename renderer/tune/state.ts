import { create } from 'zustand';
import type { Budget } from '../../engine/advise/budget';
import type { Advice } from '../../engine/advise/recommend';
import { recordOf } from '../../engine/base/records';
import { type Axes, AXIS_KEYS } from '../../engine/run/axes';
import type { Settings } from '../../engine/run/settings';
import type { Subject } from '../../engine/run/subject';
import type { Point, Sweep } from '../../engine/run/sweep';
import { call } from '../carrier/client';
import { openSubject } from '../lab/actions';
import { goTo, runJob } from '../shell/shell';
import { pacedRedraw } from './paced-redraw';

/** A sweep that may still be running. */
export type SweepInView = Pick<Sweep, 'id' | 'name' | 'subject' | 'today' | 'points' | 'total'>;

interface TuneState {
  budget: Record<'maxMemoryBytes' | 'maxGcCpuShare' | 'maxPauseSeconds' | 'stress', string>;
  axes: Record<keyof Axes, string>;
  advice: (Advice & { subject: Subject }) | null;
  sweep: SweepInView | null;
}

export const SEARCHING = 'Searching for settings';
export const SWEEPING = 'Sweeping';

export const useTune = create<TuneState>(() => ({
  budget: { maxMemoryBytes: '', maxGcCpuShare: '', maxPauseSeconds: '', stress: '25%' },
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

export async function recommendFor(subject: Subject, budget: Budget): Promise<void> {
  const advice = await runJob(SEARCHING, (job) => call('tune', { subject, budget }, job));
  // A sweep of another program would only mislead beside it.
  if (advice)
    useTune.setState(({ sweep }) => ({
      advice: { ...advice, subject },
      sweep: sweep?.subject.name === subject.name ? sweep : null,
    }));
}

export async function sweepOver(subject: Subject, axes: Axes, maxMemoryBytes?: number): Promise<void> {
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
