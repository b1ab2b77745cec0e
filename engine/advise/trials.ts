import { maxOf } from '../base/maths';
import { type Bytes, MiB, type Seconds, type Share } from '../base/units';
import { cpuDoubt } from '../predict/doubt';
import { Program, type Variation } from '../predict/program';
import type { Settled } from '../predict/settle/settle';
import type { Budget } from '../run/advice';
import type { Summary } from '../run/figures';
import { MODES } from '../run/modes';
import type { MemoryCase } from '../run/prediction';
import type { Settings } from '../run/settings';
import type { Point } from '../run/sweep';
import { DEFAULT_STRESS } from './budget';
import { pointAt } from './point';

/** The binary, thread stacks, kernel buffers and cgo. A small container still has to hold the binary. */
const RESERVE_SHARE = 0.05;
const MIN_RESERVE = 16 * MiB;
/** A reserve that is only a guess takes at most this share of a small container. */
const MAX_GUESSED_SHARE = 1 / 3;
/** GOMEMLIMIT is soft, and the model is not exact, so the limit stays this share of the container lower still. */
export const ERROR_MARGIN = 0.05;
/** A heap is full when memory is this near the limit, and it has less than this share of its live size to allocate in. */
const NEAR_LIMIT = 0.9;
const MIN_ROOM = 0.1;
/** Go's limiter cuts in at this share of the CPU. A limit that multiplies GC CPU to that by the second is thrashing. */
const LIMITER_SHARE = 0.5;
const SQUEEZE = 1.5;

/** Two real runs differ in p99 by about this factor. */
const LATENCY_MARGIN = 1.2;

export const DEFAULT_GOGC = 100;

const AS_WRITTEN: MemoryCase = { stackFactor: 1, holeBytes: 0, outsideBytes: 0 };

export type Failure = 'refused' | 'memory' | 'thrashing' | 'cpu' | 'pause' | 'latency';

/** A setting, settled in each case of hidden memory, as the program is and under stress. The figures are the worst. */
export interface Trial {
  settings: Settings;
  failure: Failure | null;
  /** The same without stress. */
  plainFailure: Failure | null;
  cpuShare: Share;
  stressedCpuShare: Share;
  stressedRssBytes: Bytes;
}

export function wholeMiB(bytes: Bytes): Bytes {
  return Math.max(1, Math.floor(bytes / MiB)) * MiB;
}

/** The longest pause of a collector that marks in it. Any other's is a matter of chance, which no setting should be chosen for. */
export function markingPause({ backgroundCpuSeconds, maxPauseSeconds }: Summary): Seconds {
  return backgroundCpuSeconds ? 0 : (maxPauseSeconds ?? 0);
}

/** Tries settings on one program against one budget. */
export class Trials {
  readonly stress: Share;
  /** Each has as much outside Go as the budget must leave for that. */
  private readonly cases: MemoryCase[];

  constructor(
    readonly program: Program,
    readonly today: Settings,
    readonly budget: Budget,
  ) {
    this.stress = budget.stress ?? DEFAULT_STRESS;
    const own = program.basis?.memoryCases ?? [];
    const { outsideMemory } = program.plan.workload;
    // With no RSS the last case hides most of everything, so the others can fail only if it does.
    const cases = own.length === 0 ? [AS_WRITTEN] : this.outsideIsGuessed ? own.slice(-1) : own;
    this.cases = cases.map((each) => ({
      ...each,
      outsideBytes: this.reserveFor(outsideMemory + each.outsideBytes) - outsideMemory,
    }));
  }

  get outsideIsGuessed(): boolean {
    return this.program.basis?.recordedRssBytes === null;
  }

  get hasLimit(): boolean {
    return MODES[this.today.collector].limitHeadroom !== null;
  }

  /** Memory that Go does not count, at its bad end. */
  get reserveBytes(): Bytes {
    const seen = maxOf(this.program.basis?.responses ?? [], ({ outsideBytes }) => outsideBytes);
    return (
      this.program.plan.workload.outsideMemory +
      Math.max(...this.cases.map(({ outsideBytes }) => outsideBytes)) +
      seen
    );
  }

  /** The highest GOMEMLIMIT that is safe in the container. */
  get safeLimit(): Bytes {
    return wholeMiB((this.budget.maxMemoryBytes ?? 0) * (1 - ERROR_MARGIN) - this.reserveBytes);
  }

  with(change: Budget): Trials {
    return new Trials(this.program, this.today, { ...this.budget, ...change });
  }

  /** In the likeliest case. */
  point(change: Partial<Settings>): Point {
    return pointAt(this.program, { ...this.today, ...change }, {}, 'full');
  }

  /** Under stress, in the case where RSS is highest. */
  stressedPoint(settings: Settings): Point {
    const rss = (variation: Variation): Bytes =>
      this.program.atPeak(settings, variation).steady.peakRssBytes ?? Infinity;
    const worst = this.variations(1 + this.stress).reduce((a, b) => (rss(b) > rss(a) ? b : a));
    // Stress adds allocation and no requests, so it says nothing of latency.
    return pointAt(this.program, settings, worst, false);
  }

  /** The usual pause of a settled run under stress. */
  stressedPause(settings: Settings): Seconds {
    return maxOf(
      this.variations(1 + this.stress),
      (each) => this.program.atPeak(settings, each).maxPauseSeconds,
    );
  }

  trial(change: Partial<Settings>): Trial {
    const settings = { ...this.today, ...change };
    const plain = this.settled(settings, this.variations(1));
    const stressed = this.stress > 0 ? this.settled(settings, this.variations(1 + this.stress)) : plain;
    const isSlow = !plain.failure && this.isTooSlow(() => this.program.settledP99(settings));
    const plainFailure = plain.failure ?? (isSlow ? 'latency' : null);
    return {
      settings,
      failure: plain.failure ?? stressed.failure ?? plainFailure,
      plainFailure,
      cpuShare: plain.cpuShare,
      stressedCpuShare: stressed.cpuShare,
      stressedRssBytes: stressed.rssBytes,
    };
  }

  /** Whether it thrashes or fills the container, with only the live heap so many times its size. */
  breaksWithLive(settings: Settings, live: number): boolean {
    return this.cases.some((memoryCase) => {
      const { deathSpiral, steady } = this.program.atPeak(settings, {
        memoryCase,
        live,
        sameAllocation: true,
      });
      return deathSpiral || this.overBudget(settings, steady, 0) === 'memory';
    });
  }

  /** A level run has no bursts and no start-up, so the workload's own work has to pass too. This takes far longer. */
  failureOverWork(settings: Settings): Failure | null {
    for (const variation of this.variations(1 + this.stress)) {
      const { summary, deathSpiral } = pointAt(this.program, settings, variation, false);
      if (!summary) return 'refused';
      const failure = deathSpiral ? 'thrashing' : this.overBudget(settings, summary, markingPause(summary));
      if (failure) return failure;
    }
    return this.isTooSlow(() => this.point(settings).summary?.p99LatencySeconds ?? null) ? 'latency' : null;
  }

  /** How many times its predicted p99 a real program is allowed for. */
  get latencyMargin(): number {
    return this.program.basis ? LATENCY_MARGIN : 1;
  }

  private isTooSlow(p99: () => Seconds | null): boolean {
    const { maxP99Seconds } = this.budget;
    return maxP99Seconds !== undefined && (p99() ?? 0) * this.latencyMargin > maxP99Seconds;
  }

  private reserveFor(outsideBytes: Bytes): Bytes {
    const { maxMemoryBytes = Infinity, reserveBytes } = this.budget;
    const guess = Math.min(
      Math.max(MIN_RESERVE, this.outsideIsGuessed ? outsideBytes : 0),
      maxMemoryBytes * MAX_GUESSED_SHARE,
    );
    const reserve =
      reserveBytes ?? Math.max(guess, maxMemoryBytes === Infinity ? 0 : maxMemoryBytes * RESERVE_SHARE);
    // The user's word stands over a guess, but not over what was measured.
    return this.outsideIsGuessed ? reserve : Math.max(reserve, outsideBytes);
  }

  private variations(load: number): Variation[] {
    return this.cases.map((memoryCase) => ({
      memoryCase,
      live: load,
      rate: load,
      goroutines: load,
      holes: load,
    }));
  }

  private settled(
    settings: Settings,
    variations: Variation[],
  ): { failure: Failure | null; cpuShare: Share; rssBytes: Bytes } {
    const runs = variations.map((variation) => this.program.atPeak(settings, variation));
    const failureOf = (
      { steady, deathSpiral, maxPauseSeconds, liveBytes }: Settled,
      index: number,
    ): Failure | null => {
      const atLimit =
        settings.gomemlimit !== 'off' && (steady.peakMemoryBytes ?? 0) >= NEAR_LIMIT * settings.gomemlimit;
      // A low GOGC squeezes the heap just as a limit does, so it is no excuse.
      const gogc = settings.gogc === 'off' ? 'off' : Math.max(settings.gogc, DEFAULT_GOGC);
      const unlimitedShare = (): Share =>
        this.program.atPeak({ ...settings, gogc, gomemlimit: 'off' }, variations[index]).steady.gcCpuShare;
      const isFull = (steady.peakHeapBytes ?? 0) < liveBytes * (1 + MIN_ROOM);
      const isSqueezed = (): boolean =>
        steady.gcCpuShare > LIMITER_SHARE && steady.gcCpuShare > SQUEEZE * unlimitedShare();
      if (deathSpiral || (atLimit && (isFull || isSqueezed()))) return 'thrashing';
      return this.overBudget(settings, steady, maxPauseSeconds);
    };
    return {
      failure: runs.map(failureOf).find(Boolean) ?? null,
      cpuShare: maxOf(runs, ({ steady }) => steady.gcCpuShare),
      rssBytes: maxOf(runs, ({ steady }) => steady.peakRssBytes ?? Infinity),
    };
  }

  private overBudget(
    { gomemlimit }: Settings,
    figures: Pick<Summary, 'peakRssBytes' | 'gcCpuShare'>,
    pause: Seconds,
  ): Failure | null {
    const { maxMemoryBytes = Infinity, maxGcCpuShare = Infinity, maxPauseSeconds = Infinity } = this.budget;
    // A safe limit has the margin for error in it already. With no such limit, the predicted peak must leave it.
    const isHeld = gomemlimit !== 'off' && gomemlimit <= this.safeLimit;
    const rss = figures.peakRssBytes;
    if (rss === null || rss > maxMemoryBytes * (isHeld ? 1 : 1 - ERROR_MARGIN)) return 'memory';
    if ((figures.gcCpuShare ?? 0) * cpuDoubt(this.program.basis) > maxGcCpuShare) return 'cpu';
    return pause > maxPauseSeconds ? 'pause' : null;
  }
}
