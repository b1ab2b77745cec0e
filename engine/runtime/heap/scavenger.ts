import {
  type Bytes,
  type BytesPerSecond,
  type Nanoseconds,
  type Seconds,
  SECONDS_PER_NS,
} from '../../base/units';
import type { Footprint, ProcessMemory } from './memory';

/** The background scavenger takes this share of one processor. */
const CPU_SHARE = 0.01;
/** It leaves the heap this much more than the next cycle should need, so that pages do not bounce. */
const RETAIN_FACTOR = 1.1;
/** Near GOMEMLIMIT it aims at this share of the limit. */
const LIMIT_TARGET = 0.95;

/** mgcscavenge.go, gcPaceScavenger and bgscavenge: gives free pages back to the system. */
export class Scavenger {
  private retainGoal: Bytes = Infinity;
  /** The pages that the last cycle had in use, for each byte of its goal. */
  private pagesPerGoal = Infinity;
  private readonly rate: BytesPerSecond;

  constructor(
    private readonly heap: Footprint,
    private readonly memory: ProcessMemory,
    private readonly limit: Bytes,
    releaseByteNs: Nanoseconds,
  ) {
    this.rate = CPU_SHARE / (Math.max(releaseByteNs, 1e-6) * SECONDS_PER_NS);
  }

  /** When marking ends: the next cycle should need the pages of this one, scaled by the change in goal. */
  pace(inUseBytes: Bytes, lastGoal: Bytes, nextGoal: Bytes): void {
    this.pagesPerGoal = Number.isFinite(lastGoal) && lastGoal > 0 ? inUseBytes / lastGoal : Infinity;
    this.followGoal(nextGoal);
  }

  followGoal(goal: Bytes): void {
    this.retainGoal = this.pagesPerGoal * goal * RETAIN_FACTOR || Infinity;
  }

  run(seconds: Seconds, cpuLimited: boolean): void {
    const total = this.limit === Infinity ? 0 : this.memory.totalBytes;
    const wanted = Math.max(this.heap.retainedBytes - this.retainGoal, total - this.limit * LIMIT_TARGET);
    // mheap.go, allocSpan: past the limit, allocations themselves release pages at once, unless the CPU limiter is on.
    const bytes = Math.max(Math.min(wanted, this.rate * seconds), cpuLimited ? 0 : total - this.limit);
    if (bytes > 0) this.heap.release(bytes);
  }
}
