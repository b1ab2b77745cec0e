import type { Seconds } from '../base/units';
import type { Cycle } from './cycle';

export interface Pause {
  /** Null in a log without timestamps. */
  startSeconds: Seconds | null;
  seconds: Seconds;
}

/** A cycle stops the world twice, unless nothing runs between the two stops. */
function stopsOnce(cycle: Cycle): boolean {
  return cycle.markSeconds === 0;
}

export function pausesOf(cycle: Cycle): Pause[] {
  const { startSeconds, sweepTermSeconds, markSeconds, markTermSeconds } = cycle;
  if (stopsOnce(cycle)) return [{ startSeconds, seconds: sweepTermSeconds + markTermSeconds }];
  return [
    { startSeconds, seconds: sweepTermSeconds },
    {
      startSeconds: startSeconds === null ? null : startSeconds + sweepTermSeconds + markSeconds,
      seconds: markTermSeconds,
    },
  ];
}

export function longestPause(cycle: Cycle): Seconds {
  const { sweepTermSeconds, markTermSeconds } = cycle;
  return stopsOnce(cycle) ? sweepTermSeconds + markTermSeconds : Math.max(sweepTermSeconds, markTermSeconds);
}

export function allPauses(cycles: Cycle[]): Float64Array {
  const pauses = new Float64Array(cycles.length * 2);
  let count = 0;
  for (const cycle of cycles) {
    pauses[count++] = longestPause(cycle);
    if (!stopsOnce(cycle)) pauses[count++] = Math.min(cycle.sweepTermSeconds, cycle.markTermSeconds);
  }
  return pauses.subarray(0, count);
}

export function sortedPauses(cycles: Cycle[]): Float64Array {
  return allPauses(cycles).sort();
}

export interface PauseBin {
  from: Seconds;
  to: Seconds;
  count: number;
}

const BINS_PER_DECADE = 5;
/** gctrace prints shorter pauses as 0. They fall in the first bin. */
export const SHORTEST_PAUSE: Seconds = 1e-6;

/** Bins of equal width on a log scale, from the first that holds a pause to the last. */
export function pauseHistogram(sorted: Float64Array): PauseBin[] {
  if (sorted.length === 0) return [];
  const binOf = (seconds: Seconds): number =>
    Math.floor(Math.log10(Math.max(seconds, SHORTEST_PAUSE)) * BINS_PER_DECADE + 1e-9);
  const first = binOf(sorted[0]);
  const bins = Array.from({ length: binOf(sorted[sorted.length - 1]) - first + 1 }, (_, index) => ({
    from: 10 ** ((first + index) / BINS_PER_DECADE),
    to: 10 ** ((first + index + 1) / BINS_PER_DECADE),
    count: 0,
  }));
  for (const seconds of sorted) bins[binOf(seconds) - first].count++;
  return bins;
}
