import {
  type Bytes,
  type CpuSeconds,
  type Nanoseconds,
  type Seconds,
  SECONDS_PER_NS,
} from '../../base/units';
import { movesGogc } from '../../policy';
import type { Cycle, Trigger } from '../../run/cycle';
import { SPAN_WALK_NS, stopFactor, wakingNs, worldStopNs } from '../costs';
import { PAGE_BYTES } from '../heap/size-classes';
import { type MarkStatus, SWEEP_DISTANCE } from '../pacer/pacing';
import { ConcurrentMark } from './concurrent-mark';
import { MarkWork } from './mark-work';
import type { Process } from './process';

/** mgc.go, gcStart, gcMarkDone and gcMarkTermination: takes a process through the four phases of a cycle, and keeps the record of each. */
export class Phases {
  readonly cycles: Cycle[] = [];
  /** For each cycle: the program's own time when it started, and the CPU time of the sweep that it left. */
  readonly contexts = { programSeconds: [] as Seconds[], sweepCpu: [] as CpuSeconds[] };
  private readonly isGogcMoved: boolean;
  private stops = 0;
  private lastEndAge: Seconds = 0;
  private lastMarkCpu: CpuSeconds = 0;
  private nonIdleGcCpu: CpuSeconds = 0;

  constructor(
    private readonly process: Process,
    private readonly seed = 0,
  ) {
    this.isGogcMoved = movesGogc(process.settings.policy);
  }

  restartRecords(): void {
    for (const records of [this.cycles, ...Object.values(this.contexts)]) records.length = 0;
    this.nonIdleGcCpu = 0;
    this.process.restartRecords();
  }

  /** A cycle that the end of the process cuts short leaves no record, as it leaves no gctrace line. */
  collect(trigger: Trigger): Cycle | null {
    const { process } = this;
    const { heap, pacer, procs, collector, stacks, memory } = process;
    this.finishLastSweep();
    const startSeconds = process.now;
    const programSeconds = heap.programTime;
    const triggerBytes = pacer.trigger();
    const status = this.freshStatus();

    const work = new MarkWork(process);
    const { assistShare } = process.segment;
    let sweepTermSeconds = 0;
    let concurrent: ConcurrentMark | null = null;
    if (collector.concurrentMark) {
      sweepTermSeconds = this.stopTheWorld(work.cpu);
      concurrent = new ConcurrentMark(process, work, status, trigger);
      if (!concurrent.run(this.lastMarkCpu)) return null;
    }

    // Mark termination. Whatever marking is left, which may be all of it, happens inside the pause.
    const cpuBeforePause = concurrent ? work.cpu : 0;
    if (!concurrent) work.advance(Infinity);
    const outcome = heap.finishMarking();
    work.recount();
    this.lastMarkCpu = work.cpu;
    const goal = pacer.goal(concurrent ? status.triggeredAt : 0);
    const memoryBytes = memory.totalBytes;
    const { nonHeapBytes } = memory;
    if (concurrent) pacer.pacing.observe(status, trigger === 'forced');
    pacer.commit(outcome.markedBytes, work.heapWork, work.rootWork);
    stacks.shrink();
    const walkNs = collector.spanWalk ? heap.footprint.spanCount * SPAN_WALK_NS : 0;
    const sweepCpu = this.startSweep(goal.bytes);
    const pausedCpu = work.cpu - cpuBeforePause + outcome.rescannedStacks * work.stackCpu + sweepCpu;
    const markTermSeconds = this.stopTheWorld(pausedCpu, walkNs);

    const backgroundCpuSeconds = concurrent?.settleAssists(assistShare) ?? 0;
    this.nonIdleGcCpu +=
      (sweepTermSeconds + markTermSeconds) * procs + status.assistCpu + backgroundCpuSeconds;
    const hasGoal = Number.isFinite(goal.bytes);
    this.contexts.programSeconds.push(programSeconds);
    this.contexts.sweepCpu.push(heap.unsweptCpu);
    const cycle: Cycle = {
      n: this.cycles.length + 1,
      trigger,
      startSeconds,
      heapStartBytes: Math.round(status.triggeredAt),
      heapEndBytes: Math.round(status.heapBytes),
      liveBytes: Math.round(outcome.markedBytes),
      goalBytes: hasGoal ? Math.round(goal.bytes) : null,
      rootBytes: Math.round(pacer.pacing.countedRoots(work.rootWork)),
      stackBytes: Math.round(work.stackBytes),
      globalsBytes: Math.round(process.globalsBytes),
      procs,
      sweepTermSeconds,
      markSeconds: status.seconds + (concurrent?.throttledSeconds ?? 0),
      markTermSeconds,
      sweepTermCpuSeconds: sweepTermSeconds * procs,
      assistCpuSeconds: status.assistCpu,
      backgroundCpuSeconds,
      idleCpuSeconds: status.idleCpu,
      markTermCpuSeconds: markTermSeconds * procs,
      cumulativeGcPercent: process.now > 0 ? (100 * this.nonIdleGcCpu) / process.capacityCpu : 0,
      goalSource: hasGoal ? goal.source : null,
      triggerBytes: Number.isFinite(triggerBytes) ? Math.round(triggerBytes) : null,
      memoryBytes: Math.round(memoryBytes),
      nonHeapBytes: Math.round(nonHeapBytes),
      floatingBytes: Math.round(outcome.floatingBytes),
      limiterSeconds: concurrent?.limiterSeconds ?? 0,
      lostObjects: outcome.lostObjects,
      gogc: this.isGogcMoved && pacer.gogc !== 'off' ? pacer.gogc : null,
    };
    this.cycles.push(cycle);
    this.wakeThreads();
    return cycle;
  }

  /** The goroutine that starts a cycle does this before it stops the world. */
  private finishLastSweep(): void {
    const { process } = this;
    const cpu = process.heap.unsweptCpu;
    if (cpu === 0) return;
    process.heap.sweep(Infinity);
    process.elapse(process.overheadSeconds(cpu, cpu / process.procs), cpu, 0);
  }

  /** A program with processors to spare catches up before the next cycle, so only a busy one is slowed. */
  private wakeThreads(): void {
    const { process } = this;
    const cpu = wakingNs(process.costs, process.wantedProcs) * SECONDS_PER_NS;
    const seconds = process.overheadSeconds(cpu, process.age - this.lastEndAge);
    if (seconds > 0) process.elapse(seconds, seconds * process.procs, 0, 0);
    this.lastEndAge = process.age;
  }

  /** Returns the CPU time of any sweeping that belongs inside the pause. */
  private startSweep(lastGoal: Bytes): CpuSeconds {
    const { heap, pacer, scavenger, collector } = this.process;
    scavenger.pace(heap.footprint.inUseBytes, lastGoal, pacer.goal().bytes);
    heap.startSweep(Math.max(PAGE_BYTES, pacer.trigger() - heap.heapBytes - SWEEP_DISTANCE));
    if (collector.concurrentSweep) return 0;
    const cpu = heap.unsweptCpu;
    heap.sweep(Infinity);
    return cpu;
  }

  /** All processors share the work done in a pause, but for the serial part. Returns its length. */
  private stopTheWorld(cpu: CpuSeconds, serialNs: Nanoseconds = 0): Seconds {
    const { process } = this;
    const { pauseCost, pauseSpread } = process.plan.workload;
    const stopNs =
      serialNs +
      worldStopNs(process.costs, process.procs) *
        pauseCost *
        stopFactor(pauseSpread, this.stops++, this.seed);
    const seconds = stopNs * SECONDS_PER_NS + cpu / process.procs;
    // Stopped threads sleep, so a quota is charged only for the one that stops them, and for the work.
    process.elapse(seconds, 0, seconds * process.procs, stopNs * SECONDS_PER_NS + cpu);
    return seconds;
  }

  private freshStatus(): MarkStatus {
    const { heap, stacks, globalsBytes, procs } = this.process;
    return {
      triggeredAt: heap.heapBytes,
      heapBytes: heap.heapBytes,
      scannableBytes: heap.scannableBytes,
      allocatedStackBytes: stacks.allocatedBytes,
      globalsBytes,
      heapWork: 0,
      rootWork: 0,
      seconds: 0,
      procs,
      assistCpu: 0,
      idleCpu: 0,
    };
  }
}
