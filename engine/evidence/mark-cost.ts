import type { Bytes, Nanoseconds } from '../base/units';

// Empirical: fitted to the programs in bench/programs by `npm run accuracy -- evidence`.
const OBJECT_NS = 60;
const BYTE_NS = 0.05;

/** What marking a heap is likely to cost, where nothing shows which of its objects hold pointers. Large ones seldom do. */
export function likelyMarkNs(bytes: Bytes, objects: number): Nanoseconds {
  return objects * OBJECT_NS + bytes * BYTE_NS;
}
