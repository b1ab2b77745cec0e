import { MiB, type Range, type Share } from '../base/units';
import type { Summary } from '../run/figures';
import type { Basis, Prediction } from '../run/prediction';
import type { Run } from '../run/run';
import { type SimulateOptions, simulatePlan } from '../simulate/simulate';
import { planWorkload } from '../workload/plan';
import { scaleWorkload } from '../workload/scale';
import type { Workload } from '../workload/schema';

type Ranged = keyof Prediction['range'];

/** Beyond what the live heap's own uncertainty explains. Empirical: docs/accuracy.md has how often the range holds. */
const RESIDUAL_ERROR: Record<Ranged, Share> = {
  cycles: 0.06,
  peakHeapBytes: 0.08,
  peakMemoryBytes: 0.1,
  gcCpuSeconds: 0.3,
};

/** Empirical: a live heap varies by about this share between cycles, so N cycles give its mean to 1/√N of that. */
const LIVE_SPREAD = 0.3;
const MAX_LIVE_DOUBT = 0.6;
/** A size in whole MiB misses the middle of its step by a quarter of a MiB, on average. */
const TRUNCATION_ERROR = MiB / 4;

/** The live heap is seen once a cycle and in whole MiB, so few cycles or a small heap leave it vague. */
function liveUncertainty({ logCycles, typicalLiveBytes }: Basis): Share {
  return Math.min(MAX_LIVE_DOUBT, LIVE_SPREAD / Math.sqrt(logCycles) + TRUNCATION_ERROR / typicalLiveBytes);
}

/** Plays a fitted workload on the flow engine, and again with a smaller and a larger live heap for the range. */
export function predictWorkload(workload: Workload, basis: Basis, options: SimulateOptions = {}): Run {
  const settings = { collector: basis.recorded.collector, ...options.settings };
  const play = (live: number): Run =>
    simulatePlan(planWorkload(scaleWorkload(workload, { live, sameAllocation: true })), {
      ...options,
      settings,
      engine: 'flow',
    });
  const run = play(1);
  const doubt = liveUncertainty(basis);
  const summaries: Summary[] = [run.summary, play(1 - doubt).summary, play(1 + doubt).summary];
  const rangeOf = (key: Ranged): Range => {
    const values = summaries.map((summary) => summary[key] ?? 0);
    return [Math.min(...values) * (1 - RESIDUAL_ERROR[key]), Math.max(...values) * (1 + RESIDUAL_ERROR[key])];
  };
  const [fewest, most] = rangeOf('cycles');
  const range: Prediction['range'] = {
    cycles: [Math.floor(fewest), Math.ceil(most)],
    peakHeapBytes: rangeOf('peakHeapBytes'),
    peakMemoryBytes: rangeOf('peakMemoryBytes'),
    gcCpuSeconds: rangeOf('gcCpuSeconds'),
  };
  return { ...run, kind: 'predicted', prediction: { basis, range } };
}
