import type { Bytes, Nanoseconds } from '../base/units';

// Empirical: fitted to the programs in bench/programs by `npm run accuracy -- evidence`.
const OBJECT_NS = 115;
const BYTE_NS = 0.05;
const GOROUTINE_NS = 4000;

/** What marking a heap is likely to cost, where nothing shows which of its objects hold pointers. Large ones seldom do. */
export function likelyMarkNs(bytes: Bytes, objects: number, goroutines = 0): Nanoseconds {
  return objects * OBJECT_NS + bytes * BYTE_NS + goroutines * GOROUTINE_NS;
}
