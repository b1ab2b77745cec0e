import { structureOf } from '../../engine/simulate/structures';
import type { Plan, Segment } from '../../engine/workload/plan';

/** JSON has no infinity. */
const BOUNDLESS = 1e30;

function forcedTimes({ start, end, phaseStart, forceGcEvery }: Segment): number[] {
  const callsBy = (time: number): number => Math.floor((time - phaseStart) / forceGcEvery + 1e-9);
  const before = callsBy(start);
  return Array.from({ length: callsBy(end) - before }, (_, index) =>
    Math.min(end, phaseStart + (before + index + 1) * forceGcEvery),
  );
}

/** The plan in the form that player/plan.go reads. */
export function playerPlan({ workload, mixes, sites, segments }: Plan, flatOut = false): string {
  const plan = {
    flatOut,
    ballast: Math.round(workload.ballast),
    containerMemory: workload.containerMemory ?? Infinity,
    mixes: mixes.map((mix) => mix.shapes),
    sites,
    segments: segments.map((segment) => ({
      ...segment,
      stackSize: Math.round(segment.stackSize),
      forceGcAt: forcedTimes(segment),
      warmUp: workload.phases[0].warmUp && segment.phaseStart === 0,
      rules: segment.rules.map(
        (rule, site) =>
          rule && {
            ...rule,
            mix: rule.mix.index,
            lanes: rule.lanes.map((lane) => {
              const { fanOut, size } = structureOf(rule, lane, sites[site].pooled);
              return {
                ...lane,
                fanOut,
                members: size,
                retainShare: rule.retain === Infinity ? 1 : lane.retainShare,
              };
            }),
          },
      ),
    })),
  };
  return JSON.stringify(plan, (_, value: unknown) => (value === Infinity ? BOUNDLESS : value));
}
