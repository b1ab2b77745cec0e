import { type Bytes, KiB, type Nanoseconds } from '../base/units';
import type { CostModel } from '../workload/costs';

/** Past this distance apart, every object is a cache miss already. */
const MISS_BYTES = 1 * KiB;

export function fetchNs(costs: CostModel, slotBytes: Bytes): Nanoseconds {
  return costs.objectNs + costs.objectByteNs * Math.min(slotBytes, MISS_BYTES);
}

export function worldStopNs(costs: CostModel, procs: number): Nanoseconds {
  return costs.stopNs + costs.stopPerDoublingNs * Math.log2(procs);
}

export function stackScanNs(costs: CostModel, usedBytes: Bytes): Nanoseconds {
  return costs.stackNs + costs.stackByteNs * usedBytes;
}
