import type { Ramp, Site, Workload } from './schema';

export interface Scaling {
  live?: number;
  rate?: number;
  /** Leaves every rate alone, even where a site then cannot fill up. */
  sameAllocation?: boolean;
}

function scaleRamp({ from, to }: Ramp, factor: number): Ramp {
  return { from: from * factor, to: to * factor };
}

function scaleSite(site: Site, live: number, rate: number, sameAllocation: boolean): Site {
  // A site that fills up, or never lets go, can only hold more by allocating more.
  const accumulates = site.retain !== undefined || site.lifetime?.some(({ value }) => value === Infinity);
  const ownRate = accumulates && !sameAllocation ? Math.max(live, rate) : rate;
  return {
    ...site,
    rate: scaleRamp(site.rate, ownRate),
    retain: site.retain && scaleRamp(site.retain, live),
    lifetime: site.lifetime?.map(({ value, weight }) => ({ value: (value * live) / ownRate, weight })),
  };
}

/** The same program with a live heap and an allocation rate so many times its own. */
export function scaleWorkload(
  workload: Workload,
  { live = 1, rate = 1, sameAllocation = false }: Scaling,
): Workload {
  return {
    ...workload,
    phases: workload.phases.map((phase) => ({
      ...phase,
      allocations: phase.allocations.map((site) => scaleSite(site, live, rate, sameAllocation)),
    })),
  };
}
