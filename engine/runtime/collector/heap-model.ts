import type { Bytes, CpuSeconds, Seconds } from '../../base/units';
import type { Segment } from '../../workload/plan';
import type { Footprint } from '../heap/memory';

/** Marking done on the heap since the cycle began. */
export interface HeapMarking {
  cpu: CpuSeconds;
  work: Bytes;
  done: boolean;
}

export interface MarkOutcome {
  markedBytes: Bytes;
  floatingBytes: Bytes;
  rescannedStacks: number;
  lostObjects: number;
}

/** What an engine gives the collector: a program that allocates, and a heap to mark and sweep. */
export interface HeapModel {
  readonly footprint: Footprint;
  /** How many turns the program gets during a typical mark phase. */
  readonly markSlices: number;
  readonly heapBytes: Bytes;
  readonly scannableBytes: Bytes;
  readonly programTime: Seconds;
  readonly marking: HeapMarking;
  readonly unsweptCpu: CpuSeconds;

  enter(segment: Segment): void;
  /**
   * Runs the program to `until`, within the current segment. Returns true if it stopped sooner, at a
   * refill or a large allocation that left the heap counter at `stopAtHeap` or more.
   */
  run(until: Seconds, stopAtHeap: Bytes): boolean;
  /** The program's time in barriers and sweeping since the last call. */
  takeOverheadCpu(): CpuSeconds;

  /** Empties pools and turns the barrier on. Returns how many stacks were scanned in doing so. */
  startMarking(stackCount: number): number;
  scanStacks(from: number, to: number): void;
  /** Marks until `marking.cpu` reaches `untilCpu`, or nothing is left. */
  markHeap(untilCpu: CpuSeconds): void;
  finishMarking(): MarkOutcome;

  /** Sweeping is paced to end once `distance` more bytes are allocated. */
  startSweep(distance: Bytes): void;
  sweep(cpu: CpuSeconds): void;
}
