// Memory that GOMEMLIMIT counts and no observation shows: stack that is allocated but not in use, and holes in spans.
import { clamp, maxOf } from '../../base/maths';
import type { Bytes } from '../../base/units';
import { stackCapacityFor } from '../../runtime/heap/stacks';
import { FITTED_STACK_SIZE } from './phases';
import type { FittedWorkload } from './workload-text';

export const MIN_STACK_CAPACITY = stackCapacityFor(FITTED_STACK_SIZE);
/**
 * A stack halves only when under a quarter of it is used, guard included (stack.go, shrinkstack). So one of 4 KiB
 * that once grew stays at that size, though a parked goroutine uses only about 200 bytes of it.
 */
const MAX_ALLOCATED_PER_SCANNED = 20;

function peakGoroutines({ phases }: FittedWorkload): number {
  return maxOf(phases, (phase) => phase.goroutines);
}

export function scannedStackBytes(fitted: FittedWorkload): Bytes {
  return peakGoroutines(fitted) * FITTED_STACK_SIZE;
}

/** The most that stacks can hide. */
export function maxHiddenStackBytes(fitted: FittedWorkload): Bytes {
  return scannedStackBytes(fitted) * MAX_ALLOCATED_PER_SCANNED - peakGoroutines(fitted) * MIN_STACK_CAPACITY;
}

export function insideBytesOf(fitted: FittedWorkload): Bytes {
  return peakGoroutines(fitted) * (fitted.stackCapacity - MIN_STACK_CAPACITY) + fitted.holeBytes;
}

/** The workload hiding this much: in its stacks as far as they can, and the rest in holes. */
export function withInside(fitted: FittedWorkload, bytes: Bytes): FittedWorkload {
  const inStacks = clamp(bytes, 0, maxHiddenStackBytes(fitted));
  return {
    ...fitted,
    stackCapacity: MIN_STACK_CAPACITY + inStacks / peakGoroutines(fitted),
    holeBytes: Math.max(0, bytes - inStacks),
  };
}
