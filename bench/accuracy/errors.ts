import { percentile } from '../../engine/base/maths';
import type { Summary } from '../../engine/run/figures';

export const JUDGED = ['cycles', 'peakHeapBytes', 'gcCpuSeconds'] as const;
export const JUDGED_LABELS = ['cycles', 'peak heap', 'GC CPU'];
export type Judged = Pick<Summary, (typeof JUDGED)[number]>;

/** The relative error of each figure. `slackCycles` forgives a cut that falls on either side of a cycle. */
export function errorsOf(got: Judged, real: Judged, slackCycles = 0): number[] {
  return JUDGED.map((key) => {
    const truth = real[key] ?? NaN;
    const miss = Math.max(0, Math.abs((got[key] ?? NaN) - truth) - (key === 'cycles' ? slackCycles : 0));
    return miss && miss / truth;
  });
}

/** For each figure, "median / 90th percentile". NaN stands for a figure that was not recorded. */
export function spread(errors: number[][]): string[] {
  return errors[0].map((_, figure) => {
    const own = errors.map((each) => each[figure]).filter((error) => !Number.isNaN(error));
    if (own.length === 0) return '';
    const [middle, high] = [0.5, 0.9].map((share) => (100 * percentile(own, share)).toFixed(1));
    return `${middle} / ${high}%`.replace('Infinity%', '∞');
  });
}
