import { type Bytes, KiB, type Seconds } from '../../base/units';
import { chosenPolicy } from '../../policy';
import type { Cycle, Trigger } from '../../run/cycle';
import { forcedCallsOf } from '../../workload/plan';
import type { Process } from './process';
import { Steering } from './steering';

/** proc.go, forcegcperiod: the longest that Go goes without a cycle, once it has had one. */
export const PERIODIC_SECONDS = 120;
/** Steps between cycles are at most this share of the run, so that its memory can be drawn. */
export const STEPS_PER_RUN = 400;
/** More than the rounding error of a ten-year clock. */
export const TIME_SLACK: Seconds = 2e-7;
/** Empirical: a step covers this share of the way to a sinking trigger, until it is within 64 KiB and 1% of it. */
const APPROACH_SHARE = 0.85;
const ARRIVED_BYTES = 64 * KiB;
const ARRIVED_SHARE = 0.01;
/** A goal by the limit that is this many times GOGC's does not sink below it within one cycle. */
const FAR_FROM_BINDING = 2;

/** mgc.go, gcTrigger.test: runs the program between cycles, sweeping behind it, until one of the three triggers fires. */
export class Triggers {
  private readonly forcedCalls: Iterator<Seconds, Seconds>;
  private nextForced: Seconds;
  private readonly steering: Steering | null;

  constructor(private readonly process: Process) {
    this.forcedCalls = forcedCallsOf(process.plan, process.settings);
    this.nextForced = this.forcedCalls.next().value;
    const policy = chosenPolicy(process.settings.policy);
    this.steering = policy && new Steering(process, policy.start(policy.size));
  }

  /** Call it as soon as a cycle ends, with that cycle. Null when the process is over. */
  next(ended: Cycle | null): Trigger | null {
    const { process, steering } = this;
    if (ended) steering?.afterCycle(ended);
    const timed = ended && process.pacer.gogc !== 'off';
    const deadline = timed ? process.now + PERIODIC_SECONDS : Infinity;
    while (!process.outOfMemory) {
      process.followProcs();
      if (this.takeForced()) return 'forced';
      if (process.finished) break;
      if (steering?.takeForced(TIME_SLACK)) return 'forced';
      if (process.now >= deadline - TIME_SLACK) return 'time';
      const stopped = this.step(Math.min(deadline - process.now, steering?.secondsToLook ?? Infinity));
      if (stopped && !process.outOfMemory && process.heap.heapBytes >= process.pacer.trigger()) return 'heap';
    }
    return null;
  }

  /** The caller waits for its cycle, so a call that falls due meanwhile gets another. */
  private takeForced(): boolean {
    if (this.process.heap.programTime < this.nextForced - TIME_SLACK) return false;
    this.nextForced = this.forcedCalls.next().value;
    return true;
  }

  /** Returns whether the step ended where mallocgc tests the heap trigger. */
  private step(atMost: Seconds): boolean {
    const { process } = this;
    const { heap, procs, wantedProcs, slowdown } = process;
    // The background sweeper is one goroutine, and yields to any other.
    const sweepProcs = Math.min(1, procs - wantedProcs);
    const sweepSeconds =
      heap.unsweptCpu > 0 && sweepProcs > 0 ? heap.unsweptCpu / sweepProcs + TIME_SLACK : Infinity;
    const start = heap.programTime;
    const longest = Math.min(atMost, sweepSeconds, process.plan.duration / STEPS_PER_RUN);
    const until = Math.min(start + longest, this.nextForced);

    const stopped = process.runWithinSegment(
      until,
      Math.min(this.nextHeapCheck(), process.nextContainerCheck),
    );
    const ran = (heap.programTime - start) * slowdown;
    heap.sweep(ran * sweepProcs);
    const overhead = heap.takeOverheadCpu();
    process.elapse(ran + process.overheadSeconds(overhead, ran), ran * wantedProcs + overhead, 0);
    return stopped;
  }

  /** Under a limit the trigger sinks as the heap's records grow, so it is approached in shrinking steps. */
  private nextHeapCheck(): Bytes {
    const { pacer, heap } = this.process;
    const trigger = pacer.trigger();
    // The steps themselves move a small heap's cycles a little, and a limit that is far from binding must change nothing.
    if (pacer.goalByLimit() >= FAR_FROM_BINDING * pacer.pacing.goal(0).bytes) return trigger;
    const distance = trigger - heap.heapBytes;
    return distance > ARRIVED_BYTES + trigger * ARRIVED_SHARE
      ? heap.heapBytes + distance * APPROACH_SHARE
      : trigger;
  }
}
