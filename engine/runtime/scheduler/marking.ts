import { clamp } from '../../base/maths';
import { type Bytes, type CpuSeconds, KiB, type Seconds, type Share } from '../../base/units';
import { type Cycle, markCpuSeconds } from '../../run/cycle';
import { MAX_OVERSHOOT } from '../pacer/pacing';
import { workersFor } from '../pacer/workers';

/** mgcmark.go: drainCheckThreshold is the scan work between two looks for other work, and gcOverAssistWork the least assist. */
const DRAIN_CHECK_BYTES = 100_000;
const OVER_ASSIST_BYTES = 64 * KiB;
/** The bytes scanned are not known, only those marked. In a heap of buffers the two are far apart, so the times are bounded. */
const CHECK_SECONDS = { least: 20e-6, most: 400e-6 };
/** mgc.go, pollFractionalWorkerExit: a fractional worker goes on until it is this far above its goal. */
const FRACTIONAL_EXIT = 1.2;
/** proc.go, forcePreemptNS. */
export const TIME_SLICE: Seconds = 0.01;

/** One mark phase as the scheduler meets it: who is to work, and what an allocation owes. Work is counted in CPU time. */
export class Marking {
  left: CpuSeconds;
  dedicatedWanted: number;
  idleWanted: number;
  /** How long a worker goes between two looks for other work. */
  readonly checkSeconds: Seconds;

  private readonly fractionalGoal: Share;
  private readonly fractionalSeconds: Float64Array;
  private readonly leastAssist: CpuSeconds;
  /** While the CPU limiter is on, there are no assists. */
  private readonly assistingShare: Share;
  private runway: Bytes;
  private hasOvershot = false;
  /** gcController.bgScanCredit: what workers have done and no allocation has yet claimed. */
  private credit: CpuSeconds = 0;

  constructor(
    private readonly cycle: Cycle,
    procs: number,
    /** What the requests allocate each second, and how many times the cycle's usual work this one has. */
    bytesPerSecond: number,
    workFactor: number,
  ) {
    const workers = workersFor(procs, cycle.trigger);
    this.left = markCpuSeconds(cycle) * workFactor;
    this.dedicatedWanted = workers.dedicated;
    this.idleWanted = workers.maxIdle;
    this.fractionalGoal = workers.fractional / procs;
    this.fractionalSeconds = new Float64Array(procs);
    this.checkSeconds = clamp(
      (this.left * DRAIN_CHECK_BYTES) / (cycle.liveBytes || 1),
      CHECK_SECONDS.least,
      CHECK_SECONDS.most,
    );
    this.leastAssist = (this.checkSeconds * OVER_ASSIST_BYTES) / DRAIN_CHECK_BYTES;
    this.assistingShare = 1 - Math.min(1, (cycle.limiterSeconds ?? 0) / cycle.markSeconds || 0);
    // heapLive also grows by whole spans as caches refill, which shortens the runway and is no request's debt.
    const refills = Math.max(
      0,
      cycle.heapEndBytes - cycle.heapStartBytes - bytesPerSecond * cycle.markSeconds,
    );
    this.runway = (cycle.goalBytes ?? Infinity) - cycle.heapStartBytes - refills;
  }

  /** mgcpacer.go, findRunnableGCWorker: how long this P is now to mark before it may serve anything; 0 if it is not behind. */
  takeFractionalTurn(p: number, sinceStart: Seconds): Seconds {
    const goal = this.fractionalGoal;
    const done = this.fractionalSeconds[p];
    if (goal === 0 || done > goal * sinceStart) return 0;
    const exit = FRACTIONAL_EXIT * goal;
    const turn = Math.min(TIME_SLICE, (exit * sinceStart - done) / (1 - exit) + this.checkSeconds / 2);
    this.fractionalSeconds[p] += turn;
    return turn;
  }

  advance(workerCpu: CpuSeconds, assistCpu: CpuSeconds): void {
    this.left -= workerCpu + assistCpu;
    this.credit += workerCpu;
  }

  /** mgcmark.go, gcAssistAlloc, and mgcpacer.go, revise: the marking that a goroutine must do itself to allocate this much. */
  assistFor(bytes: Bytes): CpuSeconds {
    if (this.runway <= 0 && !this.hasOvershot) {
      this.hasOvershot = true;
      this.runway += (this.cycle.goalBytes ?? 0) * (MAX_OVERSHOOT - 1);
    }
    const debt = Math.min(this.left, (bytes * this.left) / Math.max(this.runway, 1)) * this.assistingShare;
    const stolen = Math.min(debt, this.credit);
    this.runway -= bytes;
    this.credit -= stolen;
    return debt > stolen ? Math.max(debt - stolen, this.leastAssist * this.assistingShare) : 0;
  }
}
