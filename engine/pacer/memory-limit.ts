import { type Bytes, MiB } from '../units';

/** How far under the room that GOMEMLIMIT leaves the pacer aims, to absorb its own error. */
export type Headroom = (room: Bytes) => Bytes;

export const fixedHeadroom: Headroom = () => 1 * MiB;
export const proportionalHeadroom: Headroom = (room) => Math.max(1 * MiB, room * 0.03);

export interface MemoryUse {
  readonly totalBytes: Bytes;
  readonly nonHeapBytes: Bytes;
}

/** The heap goal that keeps all memory under the limit. It cannot fall below the live heap. */
export function limitGoal(limit: Bytes, memory: MemoryUse, marked: Bytes, headroomFor: Headroom): Bytes {
  const overage = Math.max(0, memory.totalBytes - limit);
  const room = limit - memory.nonHeapBytes - overage;
  if (room <= 0) return marked;
  const headroom = headroomFor(room);
  return Math.max(marked, headroom, room - headroom);
}
