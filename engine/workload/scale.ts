import type { Ramp, Site, Workload } from './schema';

/** What each part of a program is multiplied by. */
export interface Scaling {
  live?: number;
  rate?: number;
  /** Leaves the rate of a site that fills up at `rate`, even where it then cannot fill. */
  sameAllocation?: boolean;
  goroutines?: number;
  holes?: number;
  duration?: number;
  markCost?: number;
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

export function scaleWorkload(workload: Workload, scaling: Scaling): Workload {
  const {
    live = 1,
    rate = 1,
    sameAllocation = false,
    goroutines = 1,
    holes = 1,
    duration = 1,
    markCost = 1,
  } = scaling;
  const count = (own: number): number => Math.ceil(own * goroutines);
  return {
    ...workload,
    goroutines: count(workload.goroutines),
    holes: workload.holes * holes,
    phases: workload.phases.map((phase) => ({
      ...phase,
      duration: phase.warmUp ? phase.duration : phase.duration * duration,
      goroutines: phase.goroutines && count(phase.goroutines),
      markCost: phase.markCost * markCost,
      // A warm-up is there to fill the heap, so it always can.
      allocations: phase.allocations.map((site) =>
        phase.warmUp && sameAllocation
          ? scaleSite(site, live, live, true)
          : scaleSite(site, live, rate, sameAllocation),
      ),
    })),
  };
}
