// While a limit sets the goal, the limit less the goal is all the memory that is not heap. With the limit known, that
// shows how much is hidden. Without it, the goal gives only the least that the limit can have been.
import { median, percentile } from '../../base/maths';
import { type Bytes, MiB } from '../../base/units';
import { atLeast, type Evidence, exactly, type Measure } from '../../evidence/observation';
import { MODES } from '../../run/modes';
import type { Settings } from '../../run/settings';
import { HEADROOMS } from '../../runtime/pacer/memory-limit';
import { withInside } from './inside';
import { replay } from './replay';
import type { FittedWorkload } from './workload-text';

/** What is not heap depends a little on the heap, so the sum is done again on the corrected workload. */
const ROUNDS = 2;
/** The lowest tenth of the goals may be passing dips, as when memory has overshot the limit. */
const LOW_GOALS = 0.1;

interface LimitedGoal {
  bytes: Bytes;
  /** The goal had fallen to the live heap, so the room that the limit left was this or less. */
  isPinned: boolean;
}

function limitedGoals({ observations, settings }: Evidence): Record<'pinned' | 'free', Bytes[]> {
  const goals = observations.flatMap(({ goal, marking }, index) => {
    if (goal?.source !== 'limit' || settings.gomemlimit === 'off') return [];
    const isPinned = goal.bytes.low <= observations[Math.max(0, index - 1)].markedBytes.low;
    // A replay may let less float, so only a limit that leaves no room above what is really live pins its goal too.
    return [{ bytes: goal.bytes.value - (isPinned ? marking.allocatedBytes.value : 0), isPinned }];
  });
  const [pinned, free] = [true, false].map((wanted) =>
    goals.filter(({ isPinned }) => isPinned === wanted).map(({ bytes }) => bytes),
  );
  return { pinned, free };
}

/**
 * How far the goal sank under one limit, which is how far the memory beside the heap grew. RSS cannot show that,
 * since the limit holds it level. With the limit known, the usual goal is already accounted for.
 */
export function growthUnderLimit(evidence: Evidence): Bytes {
  const { free } = limitedGoals(evidence);
  if (free.length === 0) return 0;
  return percentile(free, evidence.limitIsKnown ? 0.5 : 1) - percentile(free, LOW_GOALS);
}

/** Null if no limit set a goal. */
export function limitedGoalOf(evidence: Evidence): LimitedGoal | null {
  const { pinned, free } = limitedGoals(evidence);
  if (pinned.length + free.length === 0) return null;
  return free.length >= pinned.length
    ? { bytes: median(free), isPinned: false }
    : { bytes: percentile(pinned, 0), isPinned: true };
}

/** The limit under which the workload would have this goal. mgcpacer.go, memoryLimitHeapGoal, run backwards. */
function limitThatLeaves(fitted: FittedWorkload, settings: Settings, goal: Bytes): Bytes {
  const { cycles, summary } = replay(fitted, settings);
  const limited = cycles.filter((cycle) => cycle.goalSource === 'limit');
  const nonHeap = (limited.length > 0 ? limited : cycles).map((cycle) => cycle.nonHeapBytes ?? 0);
  const headroom = HEADROOMS[MODES[settings.collector].limitHeadroom ?? 'fixed'](goal);
  return (
    goal +
    headroom +
    (nonHeap.length > 0 ? median(nonHeap) : (summary.peakMemoryBytes ?? 0) - (summary.peakHeapBytes ?? 0))
  );
}

/** How much the workload must hide for a known limit to leave the goal that was seen. It may be less than nothing. */
export function insideUnderLimit(fitted: FittedWorkload, evidence: Evidence): Measure | null {
  const goal = limitedGoalOf(evidence);
  const { gomemlimit } = evidence.settings;
  if (!goal || !evidence.limitIsKnown || gomemlimit === 'off') return null;
  let bytes = 0;
  for (let round = 0; round < ROUNDS; round++)
    bytes =
      Math.max(0, bytes) +
      gomemlimit -
      limitThatLeaves(withInside(fitted, bytes), evidence.settings, goal.bytes);
  return goal.isPinned ? atLeast(bytes) : exactly(bytes);
}

/** Where the limit is unknown: the workload under the limit that leaves the goal that was seen. */
export function guessLimit(fitted: FittedWorkload, evidence: Evidence): FittedWorkload {
  const goal = limitedGoalOf(evidence);
  if (!goal || evidence.limitIsKnown) return fitted;
  let { settings } = fitted;
  for (let round = 0; round < ROUNDS; round++)
    settings = {
      ...settings,
      gomemlimit: Math.round(limitThatLeaves(fitted, settings, goal.bytes) / MiB) * MiB,
    };
  return { ...fitted, settings };
}

/** The workload with what a run under a known limit showed: more hidden memory, or less overhead than is usual. */
export function fitInside(
  fitted: FittedWorkload,
  inside: Measure | null,
  evidence: Evidence,
): FittedWorkload {
  if (!inside || inside.value >= 0) return withInside(fitted, inside?.value ?? 0);
  if (inside.high === Infinity) return fitted;
  const heap = median(evidence.observations.map(({ peakHeapBytes }) => peakHeapBytes.value));
  return { ...fitted, heapOverhead: Math.max(0, fitted.heapOverhead + inside.value / heap) };
}
