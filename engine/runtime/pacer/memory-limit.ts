import { type Bytes, MiB } from '../../base/units';
import type { HeadroomId } from '../../run/modes';

/** How far under the room that GOMEMLIMIT leaves the pacer aims, to absorb its own error. */
type Headroom = (room: Bytes) => Bytes;

/** mgcpacer.go: memoryLimitMinHeapGoalHeadroom, and memoryLimitHeapGoalHeadroomPercent from Go 1.21. */
const MIN_HEADROOM = 1 * MiB;
export const HEADROOM_SHARE = 0.03;

export const HEADROOMS: Record<HeadroomId, Headroom> = {
  fixed: () => MIN_HEADROOM,
  proportional: (room) => Math.max(MIN_HEADROOM, room * HEADROOM_SHARE),
};

export interface MemoryUse {
  readonly totalBytes: Bytes;
  readonly nonHeapBytes: Bytes;
}

/** mgcpacer.go, memoryLimitHeapGoal: the goal that keeps all memory under the limit. It cannot fall below the live heap. */
export function limitGoal(limit: Bytes, memory: MemoryUse, marked: Bytes, headroomFor: Headroom): Bytes {
  const overage = Math.max(0, memory.totalBytes - limit);
  const room = limit - memory.nonHeapBytes - overage;
  if (room <= 0) return marked;
  const headroom = headroomFor(room);
  return Math.max(marked, headroom, room - headroom);
}
