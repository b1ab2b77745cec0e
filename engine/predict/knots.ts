import { MiB } from '../units';
import type { Observation } from './observations';

interface Split {
  from: number;
  to: number;
  at: number;
  error: number;
}

/**
 * The cycles at which the fitted phases end. A short log keeps all of them. A long one keeps those that
 * straight lines would miss by most, in live heap or in time, so that its peaks and its bursts survive.
 */
export function chooseKnots(observations: Observation[], most: number): number[] {
  if (observations.length <= most) return [...observations.keys()];
  let clock = 0;
  const times = observations.map(({ freeSeconds }) => (clock += freeSeconds));

  const worstIn = (from: number, to: number): Split => {
    const [first, last] = [observations[from], observations[to]];
    const split = { from, to, at: -1, error: -1 };
    for (let at = from + 1; at < to; at++) {
      const { position, liveBytes } = observations[at];
      const progress = (position - first.position) / (last.position - first.position || 1);
      const line = first.liveBytes + (last.liveBytes - first.liveBytes) * progress;
      const liveError = Math.abs(liveBytes - line) / (line + 4 * MiB);
      const timeError =
        Math.abs(times[from] + (times[to] - times[from]) * progress - times[at]) / (clock || 1);
      // Among equals the middle wins, and a long stretch before a short one.
      const error = liveError + timeError * 10 + Math.min(at - from, to - at) / observations.length;
      if (error > split.error) Object.assign(split, { at, error });
    }
    return split;
  };

  const splits = [worstIn(0, observations.length - 1)];
  while (splits.length + 1 < most) {
    const worst = splits.reduce((best, each) => (each.error > best.error ? each : best));
    splits.splice(splits.indexOf(worst), 1, worstIn(worst.from, worst.at), worstIn(worst.at, worst.to));
  }
  return [0, ...splits.map(({ to }) => to)];
}
