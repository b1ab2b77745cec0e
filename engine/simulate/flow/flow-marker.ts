import {
  type Bytes,
  type CpuSeconds,
  type Nanoseconds,
  type Seconds,
  SECONDS_PER_NS,
} from '../../base/units';
import type { MarkPolicy } from '../../runtime/collector/collector';
import type { HeapMarking } from '../../runtime/collector/heap-model';
import type { FlowProgram } from './flow-program';
import { HeapStats } from './heap-stats';
import { type LiveStretch, SpanVisits } from './span-visits';

/** Marks what was live when the cycle began: all stretches side by side, each from its newest byte back. */
export class FlowMarker implements HeapMarking {
  cpu: CpuSeconds = 0;
  work: Bytes = 0;
  done = false;
  readonly marked = new HeapStats();
  readonly visits = new SpanVisits();
  /** Each shrinks to the part that is not yet marked. */
  private stretches: LiveStretch[] = [];
  private visitNsPerByte: Nanoseconds[] = [];
  private lastStart: Seconds = 0;

  constructor(
    private readonly program: FlowProgram,
    private readonly policy: MarkPolicy,
  ) {}

  start(): void {
    const { program } = this;
    const stretches: LiveStretch[] = [];
    program.forEachLive((lane, cohort, from, to) => {
      stretches.push({
        lane,
        flowMix: lane.cohorts[cohort].flowMix,
        structure: lane.cohorts[cohort].structure,
        from,
        to,
      });
    });
    for (const { flowMix, ownedBytes } of program.pools) {
      if (ownedBytes > 0) stretches.push({ lane: null, flowMix, structure: null, from: 0, to: ownedBytes });
    }
    this.stretches = stretches;
    if (this.policy.spanMarking) {
      this.visitNsPerByte = this.visits.estimate(stretches, program.lanes, program.time - this.lastStart);
    }
    this.lastStart = program.time;
    this.cpu = this.work = 0;
    this.done = false;
    this.marked.clear();
  }

  markUntil(cpu: CpuSeconds): void {
    const { stretches } = this;
    // A deletion barrier shades what dies during marking. Without one, the marker never finds it.
    if (!this.policy.barrier.shadesOld) this.skipDead();
    let remainingNs = 0;
    for (let index = 0; index < stretches.length; index++) {
      remainingNs += (stretches[index].to - stretches[index].from) * this.nsPerByte(index);
    }
    const remainingCpu = remainingNs * SECONDS_PER_NS;
    this.done = this.cpu + remainingCpu <= cpu;
    const share = this.done ? 1 : Math.max(0, cpu - this.cpu) / remainingCpu;
    for (let index = 0; index < stretches.length; index++) {
      const stretch = stretches[index];
      const bytes = (stretch.to - stretch.from) * share;
      stretch.to -= bytes;
      stretch.flowMix.markNs += bytes * this.nsPerByte(index);
      this.marked.add(stretch.flowMix.perByte, bytes);
    }
    this.cpu += remainingCpu * share;
    this.work = this.marked.scanBytes;
  }

  private nsPerByte(index: number): Nanoseconds {
    const visits = this.policy.spanMarking ? this.visitNsPerByte[index] : 0;
    return this.stretches[index].flowMix.markNsPerByte + visits;
  }

  private skipDead(): void {
    for (const stretch of this.stretches) {
      if (stretch.lane)
        stretch.from = Math.min(stretch.to, Math.max(stretch.from, stretch.lane.died(this.program.time)));
    }
  }
}
