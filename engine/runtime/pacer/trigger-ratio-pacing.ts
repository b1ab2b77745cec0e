import { clamp } from '../../base/maths';
import { type Bytes, MiB } from '../../base/units';
import {
  BACKGROUND_UTILISATION,
  type Goal,
  gogcGoal,
  HEAP_MINIMUM,
  type MarkStatus,
  MAX_OVERSHOOT,
  type Pacing,
  SWEEP_DISTANCE,
  utilisation,
  workPerByte,
} from './pacing';

const INITIAL_RATIO = 7 / 8;
/** Half of each error is corrected, which damps the response to one odd cycle. */
const GAIN = 0.5;
/** The trigger stays this far under the goal, so that the assist ratio is finite. */
const MAX_RATIO_SHARE = 0.95;
/** A cycle that starts late moves its goal this far past the heap. */
const MIN_RUNWAY = 1 * MiB;
/** Go 1.10 aims above the background's 25%, so that its controller sees a little assist to steer by. */
const SOFT_GOAL_UTILISATION = 0.3;

/**
 * mgc.go, endCycle and gcSetTriggerRatio, in Go 1.5 to 1.17: a proportional controller moves the
 * trigger, as a ratio of growth over the live heap.
 */
export class TriggerRatioPacing implements Pacing {
  private ratio: number;
  private marked: Bytes = 0;

  constructor(
    private growth: number,
    private readonly softGoal: boolean,
  ) {
    this.ratio = Math.min(INITIAL_RATIO, growth * MAX_RATIO_SHARE);
  }

  countedRoots(): Bytes {
    return 0;
  }

  goal(triggeredAt: Bytes): Goal {
    const goal = gogcGoal(this.growth, this.marked, 0);
    const late = triggeredAt > 0 && goal.bytes < triggeredAt + MIN_RUNWAY;
    return late ? { bytes: triggeredAt + MIN_RUNWAY, source: 'runway' } : goal;
  }

  trigger(): Bytes {
    return Math.max(this.marked * (1 + this.ratio), HEAP_MINIMUM * this.growth, this.marked + SWEEP_DISTANCE);
  }

  assistRatio(status: MarkStatus, goal: Bytes): number {
    const { scannableBytes, heapBytes, heapWork } = status;
    // Without the soft goal, all that could be live is assumed to be, and marking finishes early.
    if (!this.softGoal) return workPerByte(scannableBytes - heapWork, goal - heapBytes);
    const steadyWork = scannableBytes / (1 + this.growth);
    const onCourse = heapBytes <= goal && heapWork <= steadyWork;
    return onCourse
      ? workPerByte(steadyWork - heapWork, goal - heapBytes)
      : workPerByte(scannableBytes - heapWork, goal * MAX_OVERSHOOT - heapBytes);
  }

  observe(status: MarkStatus, forced: boolean): void {
    if (forced || this.growth === Infinity) return;
    // At the minimum heap the trigger is not the ratio's doing; Go steers as if the live heap had led there.
    const basis = Math.max(this.marked, (HEAP_MINIMUM * this.growth) / (1 + this.ratio), 1);
    const actualGrowth = status.heapBytes / basis - 1;
    const target = this.softGoal ? SOFT_GOAL_UTILISATION : BACKGROUND_UTILISATION;
    // The growth that marking would have seen at the target utilisation, against the growth it was allowed.
    const error = this.growth - this.ratio - (utilisation(status) / target) * (actualGrowth - this.ratio);
    this.ratio = clamp(this.ratio + GAIN * error, 0, this.growth * MAX_RATIO_SHARE);
  }

  commit(markedBytes: Bytes): void {
    this.marked = markedBytes;
  }

  setGrowth(growth: number): void {
    this.growth = growth;
    this.ratio = Math.min(this.ratio, growth * MAX_RATIO_SHARE);
  }
}
