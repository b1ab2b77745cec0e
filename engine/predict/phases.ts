import { type CostModel, stackScanNs } from '../collector/cost-model';
import { clamp, sumOf } from '../maths';
import { type Bytes, type CpuSeconds, KiB, MiB, SECONDS_PER_NS } from '../units';
import { chooseKnots } from './knots';
import { type Observation, Totals } from './observations';
import type { Roots } from './roots';
import type { FittedSite } from './sites';
import type { FittedPhase } from './workload-text';

/** The log gives only the total of all stacks. */
export const FITTED_STACK_SIZE = 3 * KiB;
/** Cycles are pooled only until a figure shows at all. The pacer reacts to their differences, so smoothing misleads. */
const ENOUGH_BYTES = 1 * MiB;
const ENOUGH_SECONDS = 0.004;
const ENOUGH_CPU = 0.001;
const SHORTEST_PHASE = 1e-5;

/** Turns a log's observations into phases, each ending where a cycle started. */
export class PhaseFitter {
  private readonly totals: Totals;

  constructor(
    private readonly observations: Observation[],
    private readonly procs: number,
    private readonly roots: Roots,
    private readonly costs: CostModel,
  ) {
    this.totals = new Totals(observations);
  }

  /** What the model charges for one cycle's marking, before `markCost`. */
  modelCpu(liveBytes: Bytes, goroutines: number, sites: FittedSite[]): CpuSeconds {
    const { costs } = this;
    const rootNs =
      costs.cycleNs +
      costs.globalByteNs * this.roots.globalsBytes +
      goroutines * stackScanNs(costs, FITTED_STACK_SIZE);
    return (rootNs + liveBytes * sumOf(sites, (site) => site.liveShare * site.markNs)) * SECONDS_PER_NS;
  }

  goroutines(printedStackBytes: Bytes): number {
    return clamp(Math.round(this.roots.stackBytes(printedStackBytes) / FITTED_STACK_SIZE), 1, 5e6);
  }

  phases(sites: FittedSite[], most: number, fromProcessStart: boolean): FittedPhase[] {
    const { observations, totals } = this;
    const knots = chooseKnots(observations, most);
    const phases = knots.map((knot, index): FittedPhase => {
      const from = index > 0 ? knots[index - 1] + 1 : 0;
      const before = index > 0 ? observations[from - 1] : null;
      const allocatedBytes = observations[knot].position - (before?.position ?? 0);
      return {
        // A phase holds the marking of the cycle at its start, not of the one at its end.
        ...this.behaviour(sites, Math.max(0, from - 1), Math.max(1, knot)),
        seconds: Math.max(
          SHORTEST_PHASE,
          totals.sum('freeSeconds', from, knot + 1) + this.markSeconds(Math.max(0, from - 1), knot),
        ),
        allocatedBytes,
        liveFrom: before?.liveBytes ?? (fromProcessStart ? 0 : observations[0].liveBytes),
        liveTo: observations[knot].liveBytes,
        forcedCycles: totals.sum('forcedCycles', from, knot + 1),
        warmUp: false,
      };
    });
    return [...(fromProcessStart ? [] : [this.warmUp(phases[0])]), ...phases, this.lastMarking(sites)];
  }

  /** How long the allocation during these cycles' marking would have taken with no collector. */
  private markSeconds(from: number, to: number): number {
    const rate = this.freeRate(from, Math.max(to, from + 1));
    return rate > 0 ? this.totals.sum('markBytes', from, to) / rate : 0;
  }

  /** The program's own rate, from the time between cycles. If they ran back to back, from its time beside them. */
  private freeRate(from: number, to: number): number {
    const { totals } = this;
    const range = totals.widened(
      'freeSeconds',
      ENOUGH_SECONDS,
      ...totals.widened('freeBytes', ENOUGH_BYTES, from, to),
    );
    const ownSeconds = totals.sum('programCpu', ...range) / (totals.cpuLoad(...range) * this.procs);
    const freeSeconds = totals.sum('freeSeconds', ...range);
    if (freeSeconds > ownSeconds / 4) return totals.sum('freeBytes', ...range) / freeSeconds;
    return (
      (totals.sum('freeBytes', ...range) + totals.sum('markBytes', ...range)) /
      (freeSeconds + ownSeconds || ENOUGH_SECONDS)
    );
  }

  private behaviour(
    sites: FittedSite[],
    from: number,
    to: number,
  ): Pick<FittedPhase, 'cpuLoad' | 'markCost' | 'goroutines'> & { markRate: number } {
    const { totals } = this;
    const cpuLoad = totals.cpuLoad(from, to);
    const goroutines = this.goroutines(totals.sum('stackBytes', from, to) / (to - from));
    // A new cycle may start anywhere in the phase, so its cost is judged by the cycles at both ends.
    const costed = totals.widened('markCpu', ENOUGH_CPU, from, Math.min(this.observations.length, to + 1));
    const count = costed[1] - costed[0];
    const modelled = count * this.modelCpu(totals.sum('liveBytes', ...costed) / count, goroutines, sites);
    const seen = totals.sum('markCpu', ...costed);
    const marking = totals.widened('markBytes', ENOUGH_BYTES, from, to);
    const programCpu = totals.sum('programCpu', ...marking);
    return {
      cpuLoad,
      goroutines,
      markCost: seen > 0 ? clamp(seen / modelled, 1e-3, 1e3) : 1,
      markRate:
        programCpu > 0 ? (totals.sum('markBytes', ...marking) / programCpu) * cpuLoad * this.procs : 0,
    };
  }

  /** A log that begins in mid-life is given the heap that the process already had. */
  private warmUp(first: FittedPhase): FittedPhase {
    const allocatedBytes = first.liveFrom * 1.05;
    const rate = first.allocatedBytes / first.seconds;
    const seconds = clamp(rate > 0 ? allocatedBytes / rate : 1, 0.01, 100);
    return {
      ...first,
      seconds,
      allocatedBytes,
      liveFrom: 0,
      liveTo: first.liveFrom,
      forcedCycles: 0,
      warmUp: true,
    };
  }

  private lastMarking(sites: FittedSite[]): FittedPhase {
    const count = this.observations.length;
    const { liveBytes, markBytes } = this.observations[count - 1];
    return {
      ...this.behaviour(sites, count - 1, count),
      seconds: Math.max(SHORTEST_PHASE, this.markSeconds(count - 1, count)),
      allocatedBytes: markBytes,
      liveFrom: liveBytes,
      liveTo: liveBytes,
      forcedCycles: 0,
      warmUp: false,
    };
  }
}
