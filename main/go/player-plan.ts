import { structureOf } from '../../engine/simulate/structures';
import { forcedCallsOf, type Plan } from '../../engine/workload/plan';

/** JSON has no infinity. */
const BOUNDLESS = 1e30;

/** The plan in the form that player/plan.go reads. */
export function playerPlan(
  { workload, mixes, sites, segments }: Plan,
  flatOut = false,
  followsProcs = true,
): string {
  const plan = {
    flatOut,
    forceGcAt: [...forcedCallsOf(workload)],
    ballast: Math.round(workload.ballast),
    containerMemory: workload.containerMemory ?? Infinity,
    mixes: mixes.map((mix) => mix.shapes),
    sites,
    segments: segments.map((segment) => ({
      ...segment,
      procs: (followsProcs && segment.procs) || 0,
      stackSize: Math.round(segment.stackSize),
      endsWarmUp: workload.phases[0].warmUp && segment.end === workload.phases[0].duration,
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
