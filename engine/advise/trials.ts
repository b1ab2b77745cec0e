import { type Bytes, MiB, type Share } from '../base/units';
import type { Summary } from '../run/figures';
import type { Finding } from '../run/run';
import type { Settings } from '../run/settings';
import type { Point } from '../run/sweep';
import { simulatePlan } from '../simulate/simulate';
import { type Plan, planWorkload } from '../workload/plan';
import { scaleWorkload } from '../workload/scale';
import type { Workload } from '../workload/schema';
import type { Budget } from './budget';
import { pointAt } from './point';

/** The binary, thread stacks, kernel buffers and cgo. A small container still has to hold the binary. */
const RESERVE_SHARE = 0.05;
const MIN_RESERVE = 16 * MiB;
/** GOMEMLIMIT is soft, and the model is not exact, so the limit stays this share of the container lower still. */
export const ERROR_MARGIN = 0.05;

const NEAR_LIMIT = 0.9;
const MIN_ROOM = 0.05;

export type Failure = 'refused' | 'memory' | 'thrashing' | 'cpu' | 'pause';

/** A setting, tried on the program as it is and under stress. */
export interface Trial {
  plain: Point;
  stressed: Point;
  failure: Failure | null;
}

export function reserveOf({ maxMemoryBytes = 0, reserveBytes }: Budget): Bytes {
  return reserveBytes ?? Math.max(maxMemoryBytes * RESERVE_SHARE, Math.min(MIN_RESERVE, maxMemoryBytes / 3));
}

export function wholeMiB(bytes: Bytes): Bytes {
  return Math.max(1, Math.floor(bytes / MiB)) * MiB;
}

/** The highest GOMEMLIMIT that is safe in the budget's container. */
export function safeLimit(budget: Budget): Bytes {
  return wholeMiB((budget.maxMemoryBytes ?? 0) * (1 - ERROR_MARGIN) - reserveOf(budget));
}

/** At its fullest the heap is all but live, and memory is at the limit. A run may end before that is a spiral. */
function isHeapFull(
  { peakHeapBytes, peakLiveBytes, peakMemoryBytes }: Summary,
  { gomemlimit }: Settings,
): boolean {
  if (gomemlimit === 'off' || (peakMemoryBytes ?? 0) < NEAR_LIMIT * gomemlimit) return false;
  return (peakHeapBytes ?? 0) < (peakLiveBytes ?? 0) * (1 + MIN_ROOM);
}

export function failureOf(point: Point, budget: Budget): Failure | null {
  const { summary, settings } = point;
  const { maxMemoryBytes = Infinity, maxGcCpuShare = Infinity, maxPauseSeconds = Infinity } = budget;
  if (!summary) return 'refused';
  if (point.deathSpiral || isHeapFull(summary, settings)) return 'thrashing';
  if (maxMemoryBytes !== Infinity) {
    // With no limit to hold it, the predicted peak itself must leave the margin for error.
    const room = settings.gomemlimit === 'off' ? safeLimit(budget) : maxMemoryBytes - reserveOf(budget);
    if ((summary.peakMemoryBytes ?? 0) > room) return 'memory';
  }
  if ((summary.gcCpuShare ?? 0) > maxGcCpuShare) return 'cpu';
  return summary.maxPauseSeconds > maxPauseSeconds ? 'pause' : null;
}

export class Trials {
  private readonly workload: Workload;
  private readonly plans = new Map<string, Plan>();

  constructor(
    workload: Workload,
    readonly today: Settings,
    readonly stress: Share,
  ) {
    // The budget, not the workload, says how large the container is.
    this.workload = { ...workload, containerMemory: undefined };
  }

  /** With the live heap and the allocation rate so many times their own. */
  private plan(live: number, rate: number): Plan {
    const key = `${live} ${rate}`;
    const plan = this.plans.get(key) ?? planWorkload(scaleWorkload(this.workload, { live, rate }));
    this.plans.set(key, plan);
    return plan;
  }

  point(change: Partial<Settings>, live = 1, rate = 1): Point {
    return pointAt(this.plan(live, rate), { ...this.today, ...change });
  }

  findings(): Finding[] {
    return simulatePlan(this.plan(1, 1), { settings: this.today, engine: 'flow', samples: false }).findings;
  }

  trial(change: Partial<Settings>, budget: Budget): Trial {
    const plain = this.point(change);
    const stressed = this.stress > 0 ? this.point(change, 1 + this.stress, 1 + this.stress) : plain;
    return { plain, stressed, failure: failureOf(plain, budget) ?? failureOf(stressed, budget) };
  }
}
