import { clamp } from '../../base/maths';
import { type Bytes, KiB } from '../../base/units';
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

/** The trigger stays between these shares of the way from the live heap to the goal. */
const MIN_TRIGGER_SHARE = 45 / 64;
const MAX_TRIGGER_SHARE = 61 / 64;
/** The goal is at least this far past the start of the cycle. */
const MIN_RUNWAY = 64 * KiB;
/** With GOGC off, the hard goal is computed as if GOGC were 100,000. */
const GROWTH_WHEN_OFF = 1000;

export const RECENT_CYCLES = 5;

/** Turns each cycle's measured cons/mark into the estimate for the next. */
export type ConsMarkFilter = (measured: number) => number;

/**
 * mgcpacer.go, lastConsMark. Starting early is cheaper than assists, so trust the worst of the last five cycles.
 * A model's cycles are all alike, so `peak` stands for how far a real program's worst is above its usual.
 */
export function greatestRecent(peak = 1): ConsMarkFilter {
  const recent = new Float64Array(RECENT_CYCLES);
  let next = 0;
  return (measured) => {
    recent[next++ % recent.length] = measured * peak;
    return Math.max(recent[0], recent[1], recent[2], recent[3], recent[4]);
  };
}

/** Go 1.20's endCycle: the mean of this cycle and the one before. */
export function meanOfTwo(): ConsMarkFilter {
  let last = 0;
  return (measured) => {
    const mean = (measured + last) / 2;
    last = measured;
    return mean;
  };
}

/** Go 1.19's mgcpacer.go, piController. Its output is its own next input, so it rings from one cycle to the next. */
export function proportionalIntegral(): ConsMarkFilter {
  const gain = 0.9;
  const integralTime = 4;
  const windUpTime = 1000;
  const bound = 1000;
  let estimate = 0;
  let integral = 0;
  return (measured) => {
    const error = measured - estimate;
    const raw = gain * error + integral;
    estimate = clamp(raw, -bound, bound);
    integral += (gain / integralTime) * error + (estimate - raw) / windUpTime;
    return estimate;
  };
}

/** Go 1.18 on: the trigger is the goal, less what the program will allocate while marking runs. */
export class ConsMarkPacing implements Pacing {
  private consMark = 0;
  private marked: Bytes = 0;
  private expectedWork: Bytes;
  private roots: Bytes;
  private sweepFloor: Bytes = 0;
  private committed: Goal;

  constructor(
    private growth: number,
    private readonly filter: ConsMarkFilter,
    globalsBytes: Bytes,
  ) {
    this.expectedWork = this.roots = globalsBytes;
    this.committed = gogcGoal(growth, 0, globalsBytes);
  }

  countedRoots(scannedRoots: Bytes): Bytes {
    return scannedRoots;
  }

  goal(triggeredAt: Bytes): Goal {
    const tooClose = triggeredAt > 0 && this.committed.bytes < triggeredAt + MIN_RUNWAY;
    return tooClose ? { bytes: triggeredAt + MIN_RUNWAY, source: 'runway' } : this.committed;
  }

  /** mgcpacer.go, trigger. */
  trigger({ bytes: goal, source }: Goal): Bytes {
    const { marked } = this;
    if (marked >= goal || goal === Infinity) return goal;
    const floor = source === 'limit' ? 0 : this.sweepFloor;
    const earliest = Math.max(floor, marked + (goal - marked) * MIN_TRIGGER_SHARE);
    // A large heap with little to scan needs no more runway than the smallest heap has in all.
    const latest = Math.max(earliest, marked + (goal - marked) * MAX_TRIGGER_SHARE, goal - HEAP_MINIMUM);
    // cons/mark is per unit of CPU, and the program has three units for each of the collector's.
    const runway =
      (this.consMark * this.expectedWork * (1 - BACKGROUND_UTILISATION)) / BACKGROUND_UTILISATION;
    // Go stores the runway unsigned: a negative estimate wraps to a huge one, and the cycle starts earliest.
    return runway < 0 ? earliest : clamp(goal - runway, earliest, latest);
  }

  /** mgcpacer.go, revise. */
  assistRatio(status: MarkStatus, softGoal: Bytes): number {
    const work = status.heapWork + status.rootWork;
    const worstWork = status.scannableBytes + status.allocatedStackBytes + status.globalsBytes;
    let expected = Math.max(this.expectedWork, 1);
    let goal = softGoal;
    if (work > expected) {
      // The heap is growing. Keep the same pace up to the worst case, but at most to the next cycle's goal.
      const stretched = status.triggeredAt + ((goal - status.triggeredAt) * worstWork) / expected;
      goal = Math.min(stretched, goal * (1 + Math.min(this.growth, GROWTH_WHEN_OFF)));
      expected = worstWork;
    }
    if (status.heapBytes > goal) {
      goal *= MAX_OVERSHOOT;
      expected = worstWork;
    }
    return workPerByte(expected - work, goal - status.heapBytes);
  }

  /** mgcpacer.go, endCycle. */
  observe(status: MarkStatus): void {
    const allocated = status.heapBytes - status.triggeredAt;
    const work = status.heapWork + status.rootWork;
    const taken = utilisation(status);
    if (allocated <= 0 || work <= 0 || taken >= 1) return;
    // Bytes allocated per unit of the program's CPU, over bytes scanned per unit of the collector's.
    // Idle marking adds to the collector's CPU, but the program could have had it, so it takes from neither.
    const idle = status.seconds > 0 ? status.idleCpu / (status.seconds * status.procs) : 0;
    this.consMark = this.filter((allocated * (taken + idle)) / (work * (1 - taken)));
  }

  /** mgcpacer.go, commit. */
  commit(markedBytes: Bytes, heapWork: Bytes, rootWork: Bytes): void {
    this.marked = markedBytes;
    this.expectedWork = heapWork + rootWork;
    this.sweepFloor = markedBytes + SWEEP_DISTANCE;
    this.roots = rootWork;
    this.setGrowth(this.growth);
  }

  setGrowth(growth: number): void {
    this.growth = growth;
    const goal = gogcGoal(growth, this.marked, this.roots);
    this.committed =
      goal.bytes < this.sweepFloor ? { bytes: this.sweepFloor, source: 'sweep-distance' } : goal;
  }
}
