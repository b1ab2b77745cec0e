// Turns a candidate into an ordinary workload.
import { median } from '../base/maths';
import type { Candidate, Tail } from '../run/candidate';
import { coresOf, type Settings } from '../run/settings';
import { fineLogNormal } from '../workload/distribution';
import { scaleWorkload } from '../workload/scale';
import type { Workload } from '../workload/schema';

/** What a program on a wide host is taken to want of its quota. */
const LOAD_OF_QUOTA = 0.5;

function withTail(workload: Workload, { wait, ...delays }: Tail): Workload {
  const waits = fineLogNormal(...wait);
  const waiting = (requests: Workload['requests']): Workload['requests'] =>
    requests && { ...requests, wait: waits };
  return {
    ...workload,
    ...delays,
    requests: waiting(workload.requests),
    phases: workload.phases.map((phase) => ({ ...phase, requests: waiting(phase.requests) })),
  };
}

export type Change = Partial<Omit<Candidate, 'name' | 'unknown' | 'recorded'>> & { duration?: number };

export function varied(workload: Workload, change: Change): Workload {
  const { live, rate, markCost, duration, stacks = 1, holeBytes = 0, outsideBytes = 0, tail } = change;
  const uncounted = workload.outsideMemory - workload.untouchedMemory + outsideBytes;
  return scaleWorkload(
    {
      ...(tail ? withTail(workload, tail) : workload),
      stackCapacity: workload.stackCapacity * stacks,
      holes: Math.max(0, workload.holes + holeBytes),
      ...(outsideBytes !== 0 && {
        outsideMemory: Math.max(0, uncounted),
        untouchedMemory: Math.max(0, -uncounted),
      }),
    },
    { live, rate, markCost, duration, sameAllocation: true },
  );
}

/**
 * A fit judges the program's load by how little idle marking there was. On a host with far more processors than the
 * quota, idle workers run out of work first, so that can come to more than the quota itself.
 */
export function withinQuota(workload: Workload, settings: Settings): Workload {
  const { gomaxprocs, phases } = workload;
  if (settings.cpuQuota === 'off' || gomaxprocs <= 2 * settings.cpuQuota) return workload;
  if (median(phases.map(({ cpuLoad = 0 }) => cpuLoad)) * gomaxprocs <= settings.cpuQuota * LOAD_OF_QUOTA)
    return workload;
  const most = (LOAD_OF_QUOTA * coresOf(settings)) / gomaxprocs;
  return {
    ...workload,
    phases: phases.map((phase) => ({ ...phase, cpuLoad: Math.min(phase.cpuLoad ?? 1, most) })),
  };
}
