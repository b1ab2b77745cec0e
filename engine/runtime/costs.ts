import { evenDraw, normalQuantile } from '../base/maths';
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

/** The longest stop is this many standard deviations out, which is about one in 2,000. */
export const MAX_STOP_DEVIATIONS = 3.3;

/**
 * A stop waits for the slowest thread to notice, so stops vary: in bench/truth, by a log-normal law with a spread of
 * about 1. This is what the stop of this number is multiplied by. The mean is 1.
 */
export function stopFactor(spread: number, stop: number, seed: number): number {
  if (spread === 0) return 1;
  const deviations = Math.min(MAX_STOP_DEVIATIONS, normalQuantile(evenDraw(stop, evenDraw(seed))));
  return Math.exp(spread * deviations - (spread * spread) / 2);
}
