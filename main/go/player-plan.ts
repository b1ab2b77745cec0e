import type { Settings } from '../../engine/run/settings';
import { loadOf } from '../../engine/simulate/latency/loads';
import { structureOf } from '../../engine/simulate/structures';
import { forcedCallsOf, type Plan, type Segment, wantedCores } from '../../engine/workload/plan';

/** JSON has no infinity. */
const BOUNDLESS = 1e30;

/** The plan in the form that player/plan.go reads. */
export function playerPlan(plan: Plan, settings: Settings, flatOut: boolean): string {
  const { workload, mixes, sites, segments } = plan;
  const tables = new Map<Float64Array, number>();
  const placeOf = (table: Float64Array): number => {
    if (!tables.has(table)) tables.set(table, tables.size);
    return tables.get(table) ?? 0;
  };
  const requestsOf = (segment: Segment): object | null => {
    const isWarmUp = workload.phases[0].warmUp && segment.end <= workload.phases[0].duration;
    const load = flatOut || isWarmUp ? null : loadOf(segment, plan, settings);
    if (!load) return null;
    const { rate, cpuScale, cores, cpuTable, waitTable } = load;
    return { rate, cpuScale, cores, cpuTable: placeOf(cpuTable), waitTable: placeOf(waitTable) };
  };
  const form = {
    flatOut,
    forceGcAt: [...forcedCallsOf(plan, settings)],
    ballast: settings.ballast,
    containerMemory: workload.containerMemory ?? Infinity,
    mixes: mixes.map((mix) => mix.shapes),
    sites,
    segments: segments.map((segment) => ({
      ...segment,
      procs: (settings.gomaxprocs === workload.gomaxprocs && segment.procs) || 0,
      cpuLoad: Math.min(1, wantedCores(segment, workload, settings.gomaxprocs, false) / settings.gomaxprocs),
      requests: requestsOf(segment),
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
    tables: [...tables.keys()].map((table) => [...table]),
  };
  return JSON.stringify(form, (_, value: unknown) => (value === Infinity ? BOUNDLESS : value));
}
