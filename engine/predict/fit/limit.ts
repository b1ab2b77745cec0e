import { clamp, median } from '../../base/maths';
import { type Bytes, MiB } from '../../base/units';
import type { Evidence } from '../../evidence/observation';
import type { Run } from '../../run/run';
import { replay } from './replay';
import type { FittedWorkload } from './workload-text';

/** A byte more of goal takes a byte of limit, 3% of headroom, and about 7% in records and holes. */
const LIMIT_PER_GOAL_BYTE = 1.1;

function limitedGoalOf({ cycles }: Run): Bytes | null {
  const goals = cycles.flatMap(({ goalSource, goalBytes }, index) =>
    goalSource === 'limit' && (goalBytes ?? 0) > (cycles[index - 1]?.liveBytes ?? 0) + 1
      ? [goalBytes ?? 0]
      : [],
  );
  return goals.length > 0 ? median(goals) : null;
}

/** Where a limit bound, the goals show how much memory was not heap: they fix the overhead, or else the limit. */
export function fitLimit(
  fitted: FittedWorkload,
  { limitedGoalBytes: seenGoal, limitIsKnown }: Evidence,
): FittedWorkload {
  const { gomemlimit } = fitted.settings;
  if (seenGoal === null || gomemlimit === 'off') return fitted;
  const modelledGoal = limitedGoalOf(replay(fitted));
  if (modelledGoal === null) return fitted;
  if (limitIsKnown)
    return {
      ...fitted,
      heapOverhead: clamp((1 + fitted.heapOverhead) * (modelledGoal / seenGoal) - 1, 0, 1),
    };
  const refined = gomemlimit + (seenGoal - modelledGoal) * LIMIT_PER_GOAL_BYTE;
  return { ...fitted, settings: { ...fitted.settings, gomemlimit: Math.round(refined / MiB) * MiB } };
}
