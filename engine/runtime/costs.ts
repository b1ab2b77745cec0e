import { evenDraw, normalQuantile } from '../base/maths';
import { type Bytes, KiB, type Nanoseconds } from '../base/units';
import type { CostModel } from '../workload/costs';

/** Past this distance apart, every object is a cache miss already. */
const MISS_BYTES = 1 * KiB;

/** Go 1.5 went over all spans twice as marking ended, which took 10 ms for a heap of 4 GB: golang/go 11484 and 11485. */
export const SPAN_WALK_NS: Nanoseconds = 19;

export function fetchNs(costs: CostModel, slotBytes: Bytes): Nanoseconds {
  return costs.objectNs + costs.objectByteNs * Math.min(slotBytes, MISS_BYTES);
}

export function worldStopNs(costs: CostModel, procs: number): Nanoseconds {
  return costs.stopNs + costs.stopPerDoublingNs * Math.log2(procs);
}

/** A cycle restarts the world twice, and shakes hands with every P twice: to end marking, and to flush the mcaches. */
const ROUNDS_OF_WAKING = 4;

/**
 * proc.go, startTheWorldWithSema and forEachP: processor time that the program loses in a cycle, and that gctrace does not list.
 * One thread signals the others in turn, so the nth of them waits for n signals.
 */
export function wakingNs(costs: CostModel, runningProcs: number): Nanoseconds {
  const others = Math.max(0, runningProcs - 1);
  return ROUNDS_OF_WAKING * others * (costs.wakeNs + (costs.signalNs * (others + 1)) / 2);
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
