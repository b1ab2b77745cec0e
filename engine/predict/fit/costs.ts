// The stages that set what the model charges for pauses and for marking.
import { clamp, sumOf } from '../../base/maths';
import { type Range, SECONDS_PER_NS } from '../../base/units';
import type { Observation } from '../../evidence/observation';
import { markCpuSeconds, settledLiveBytes } from '../../run/cycle';
import { worldStopNs } from '../../runtime/costs';
import type { CostModel } from '../../workload/costs';
import { FITTED_STACK_SIZE, PhaseFitter } from './phases';
import { replay } from './replay';
import type { FittedWorkload } from './workload-text';

const PAUSE_COST_RANGE: Range = [0.01, 1e3];
const STOPS_PER_CYCLE = 2;

/** The observed pauses over the modelled ones. A cycle that marked with the world stopped tells nothing of them. */
export function fitPauseCost(observations: Observation[], procs: number, costs: CostModel): number {
  const concurrent = observations.filter(({ marking }) => marking.seconds > 0);
  const modelled = STOPS_PER_CYCLE * procs * worldStopNs(costs, procs) * SECONDS_PER_NS * concurrent.length;
  return modelled > 0
    ? clamp(sumOf(concurrent, ({ pauseCpu }) => pauseCpu) / modelled, ...PAUSE_COST_RANGE)
    : 1;
}

/** One replay shows what the plain sum of costs left out, such as Green Tea's visits to spans. */
export function correctMarkCost(fitted: FittedWorkload, phaseFitter: PhaseFitter): FittedWorkload {
  const atUnitCost = { ...fitted, phases: fitted.phases.map((phase) => ({ ...phase, markCost: 1 })) };
  const cycles = replay(atUnitCost, { gogc: 100, gomemlimit: 'off' }).cycles.filter(
    (cycle) => cycle.markSeconds > 0,
  );
  const plain = sumOf(cycles, (cycle) =>
    phaseFitter.modelCpu(settledLiveBytes(cycle), (cycle.stackBytes ?? 0) / FITTED_STACK_SIZE, fitted.sites),
  );
  const leftOut = plain > 0 ? sumOf(cycles, markCpuSeconds) / plain : 1;
  return {
    ...fitted,
    phases: fitted.phases.map((phase) => ({ ...phase, markCost: phase.markCost / leftOut })),
  };
}
