import type { Seconds, Share } from '../base/units';
import type { Cycle } from './cycle';
import type { Run } from './run';

export interface MmuPoint {
  windowSeconds: Seconds;
  utilisation: Share;
}

/** Processor time lost to GC as a running total over the clock, straight between these points. */
interface Losses {
  times: Float64Array;
  totals: Float64Array;
}

const POINTS_PER_DECADE = 5;
export const SHORTEST_WINDOW: Seconds = 1e-5;

function lossesOf(cycles: Cycle[], origin: Seconds, end: Seconds, withMarking: boolean): Losses {
  const times = new Float64Array(cycles.length * 4 + 2);
  const totals = new Float64Array(times.length);
  let at = 0;
  const extend = (seconds: Seconds, lost: Seconds): void => {
    times[at + 1] = times[at] + seconds;
    totals[at + 1] = totals[at] + lost;
    at++;
  };
  for (const cycle of cycles) {
    // Idle marking takes nothing that the program wanted. The rest is taken as even over the mark phase.
    const marking = withMarking
      ? (cycle.assistCpuSeconds + cycle.backgroundCpuSeconds) / (cycle.procs ?? 1)
      : 0;
    extend(Math.max(0, (cycle.startSeconds ?? 0) - origin - times[at]), 0);
    extend(cycle.sweepTermSeconds, cycle.sweepTermSeconds);
    extend(cycle.markSeconds, Math.min(cycle.markSeconds, marking));
    extend(cycle.markTermSeconds, cycle.markTermSeconds);
  }
  extend(Math.max(0, end - origin - times[at]), 0);
  return { times, totals };
}

/** The worst window has one edge on a point, so each point is tried as a start and as an end. */
function worstLoss({ times, totals }: Losses, window: Seconds): Seconds {
  const last = times.length - 1;
  let worst = 0;
  for (const offset of [window, -window]) {
    let other = 0;
    for (let index = 0; index <= last; index++) {
      const time = times[index] + offset;
      if (time < 0 || time > times[last]) continue;
      while (other < last - 1 && times[other + 1] < time) other++;
      const length = times[other + 1] - times[other];
      const total =
        totals[other] +
        (length > 0 ? ((totals[other + 1] - totals[other]) * (time - times[other])) / length : 0);
      worst = Math.max(worst, Math.abs(total - totals[index]));
    }
  }
  return worst;
}

/** The clock times that a run covers; null for a log without timestamps. */
export function timeExtent({
  cycles,
  summary,
  samples,
}: Pick<Run, 'cycles' | 'summary' | 'samples'>): [Seconds, Seconds] | null {
  if (summary.wallSeconds === null) return null;
  const origin =
    samples.length > 0 || cycles.length === 0 || cycles[0].n === 1 ? 0 : (cycles[0].startSeconds ?? 0);
  return [origin, origin + summary.wallSeconds];
}

/**
 * Minimum mutator utilisation: the least share of the processors that the program had in any window of
 * each length. It counts pauses, and with `withMarking` also assists and background workers.
 */
export function mmuCurve(run: Pick<Run, 'cycles' | 'summary' | 'samples'>, withMarking: boolean): MmuPoint[] {
  const extent = timeExtent(run);
  if (!extent || run.cycles.length === 0) return [];
  const losses = lossesOf(run.cycles, ...extent, withMarking);
  const points: MmuPoint[] = [];
  for (let step = 0; ; step++) {
    const windowSeconds = SHORTEST_WINDOW * 10 ** (step / POINTS_PER_DECADE);
    if (windowSeconds > extent[1] - extent[0]) return points;
    points.push({
      windowSeconds,
      utilisation: Math.max(0, 1 - worstLoss(losses, windowSeconds) / windowSeconds),
    });
  }
}
