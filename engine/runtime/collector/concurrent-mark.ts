import { type Bytes, type CpuSeconds, type Seconds, SECONDS_PER_NS, type Share } from '../../base/units';
import type { Trigger } from '../../run/cycle';
import { BACKGROUND_UTILISATION, type MarkStatus } from '../pacer/pacing';
import { workersFor } from '../pacer/workers';
import type { MarkWork } from './mark-work';
import type { Process } from './process';

/** Shorter slices cost time and change no result. Empirical. */
const MIN_SLICE: CpuSeconds = 50e-6;

/**
 * mgc.go, gcBgMarkWorker, and mgcmark.go, gcAssistAlloc.
 * The mark phase, with the program running beside it. It goes in slices: do some marking, find how
 * far that lets the program run, and then how long both took on the processors that there are.
 */
export class ConcurrentMark {
  private backgroundCpu: CpuSeconds = 0;
  limiterSeconds: Seconds = 0;
  throttledSeconds: Seconds = 0;
  /** Scan work done and not yet spent on allocation. It is negative while the program is in debt. */
  private credit: Bytes = 0;
  private readonly backgroundProcs: number;
  private readonly maxIdleProcs: number;

  constructor(
    private readonly process: Process,
    private readonly work: MarkWork,
    private readonly status: MarkStatus,
    private readonly trigger: Trigger,
  ) {
    const workers = workersFor(process.procs, trigger);
    this.backgroundProcs = workers.dedicated + workers.fractional;
    this.maxIdleProcs = workers.maxIdle;
  }

  /** False when the process ended first. One that called runtime.GC() waits for the cycle. */
  run(expectedCpu: CpuSeconds): boolean {
    const { process, work } = this;
    this.wakeWorkers();
    while (!work.done) {
      if (process.outOfMemory || (process.finished && this.trigger !== 'forced')) return false;
      this.slice(Math.max(MIN_SLICE, Math.max(expectedCpu, work.cpu) / process.heap.markSlices));
    }
    return true;
  }

  /**
   * Real goroutines assist more than a fluid would: each starts with no credit, and workers start late. This books
   * at least `share` of the finished marking to assists, and returns what is left to the background workers.
   */
  settleAssists(share: Share): CpuSeconds {
    const { status, backgroundCpu } = this;
    const others = backgroundCpu + status.idleCpu;
    const moved = share * (others + status.assistCpu) - status.assistCpu;
    if (moved <= 0) return backgroundCpu;
    const kept = Math.max(0, 1 - moved / others);
    status.assistCpu += moved;
    // The limiter counts assists as the collector's time, where these were counted as the program's.
    this.process.limiter.account(-moved, moved);
    status.idleCpu *= kept;
    return backgroundCpu * kept;
  }

  private wakeWorkers(): void {
    const { process } = this;
    const seconds = process.costs.markLatencyNs * SECONDS_PER_NS;
    const room = process.pacer.goal(this.status.triggeredAt).bytes - process.heap.heapBytes;
    const ran = room > 0 ? this.runProgram(seconds * process.wantedProcs, process.heap.heapBytes + room) : 0;
    this.elapse(seconds, ran, 0, ran);
  }

  private slice(budget: CpuSeconds): void {
    const { process, work, status, backgroundProcs } = this;
    const { heap, pacer, procs, wantedProcs } = process;
    const ratio = pacer.pacing.assistRatio(status, pacer.goal(status.triggeredAt).bytes);

    const cpuBefore = work.cpu;
    work.advance(budget);
    const markCpu = work.cpu - cpuBefore;
    this.credit += work.heapWork + work.rootWork - status.heapWork - status.rootWork;

    // Assists come out of the program's own processors; idle workers get those that nobody wants.
    const programProcs = Math.min(wantedProcs, procs - backgroundProcs);
    const idleProcs = Math.min(this.maxIdleProcs, procs - backgroundProcs - programProcs);
    const busyProcs = backgroundProcs + programProcs + idleProcs;
    const unassistedCpu = (markCpu / (backgroundProcs + idleProcs)) * programProcs;

    const heapBefore = heap.heapBytes;
    let programCpu = 0;
    if (this.credit > 0 || ratio === 0) {
      const affordable = ratio > 0 ? this.credit / ratio : Infinity;
      // Before Go 1.18 the pacer could leave most of the marking to assists. Those take the program's time, and shorten the slice.
      const assistShare = process.collector.pacing.startsWith('cons-mark') ? 0 : process.segment.assistShare;
      const leftCpu = Math.max(0, unassistedCpu * (1 - assistShare) - markCpu * assistShare);
      programCpu = this.runProgram(leftCpu, heapBefore + affordable);
    }
    // The slice lasts (markCpu + programCpu) / busyProcs, and the limiter counts the share `counted` of
    // it, less programCpu, as GC. Assists stop where that passes programCpu by the bucket's headroom.
    const counted = (procs * BACKGROUND_UTILISATION + programProcs) / busyProcs;
    const guaranteedCpu = Math.min(
      unassistedCpu,
      (counted * markCpu - process.limiter.headroom) / (2 - counted),
    );
    const limited = guaranteedCpu > programCpu * (1 + 1e-9);
    if (limited) programCpu += this.runProgram(guaranteedCpu - programCpu, Infinity);
    this.credit = limited ? 0 : this.credit - (heap.heapBytes - heapBefore) * ratio;

    const seconds = (markCpu + programCpu) / busyProcs;
    const assistCpu = programProcs * seconds - programCpu;
    this.backgroundCpu += backgroundProcs * seconds;
    status.idleCpu += idleProcs * seconds;
    // Rounding leaves dust where there was no assist.
    if (assistCpu > markCpu * 1e-6 + SECONDS_PER_NS) status.assistCpu += assistCpu;
    if (limited) this.limiterSeconds += seconds;
    const overhead = process.overheadSeconds(heap.takeOverheadCpu(), seconds);
    this.elapse(seconds + overhead, programCpu, assistCpu, programCpu + markCpu);
  }

  /** Gives the program up to `cpu`, and returns what it used. */
  private runProgram(cpu: CpuSeconds, stopAtHeap: Bytes): CpuSeconds {
    const { process } = this;
    const cpuPerSecond = process.wantedProcs * process.slowdown * process.segment.markSlowdown;
    return process.runProgram(cpu / cpuPerSecond, stopAtHeap) * cpuPerSecond;
  }

  private elapse(seconds: Seconds, programCpu: CpuSeconds, assistCpu: CpuSeconds, usedCpu: CpuSeconds): void {
    const { process, status, work } = this;
    this.throttledSeconds += process.elapse(
      seconds,
      programCpu,
      assistCpu + seconds * process.procs * BACKGROUND_UTILISATION,
      usedCpu,
    );
    status.seconds += seconds;
    status.heapBytes = process.heap.heapBytes;
    status.scannableBytes = process.heap.scannableBytes;
    status.heapWork = work.heapWork;
    status.rootWork = work.rootWork;
  }
}
