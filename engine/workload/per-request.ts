import { type ByteRate, MAX_BYTE_RATE } from './quantities';
import type { Site, Workload, WrittenWorkload } from './schema';
import type { Fault } from './yaml-source';

/** Turns each rate that was given for a request into one for a second, which then bursts with the requests. */
export function withRatesPerSecond(written: WrittenWorkload): { workload: Workload; faults: Fault[] } {
  const faults: Fault[] = [];
  const phases = written.phases.map((phase, phaseIndex) => {
    const requests = phase.requests ?? written.requests;
    const perSecond = ({ bytes, isPerRequest }: ByteRate): number =>
      bytes * (isPerRequest ? (requests?.rate ?? 0) : 1);
    const allocations = phase.allocations.map((site, siteIndex): Site => {
      const rate = { from: perSecond(site.rate.from), to: perSecond(site.rate.to) };
      if (!site.rate.from.isPerRequest && !site.rate.to.isPerRequest) return { ...site, rate };
      const message =
        (!requests && 'a rate for each request needs "requests" in this phase, or at the top') ||
        (Math.max(rate.from, rate.to) > MAX_BYTE_RATE && 'over all the requests, the limit is 100TiB/s') ||
        (site.burst &&
          requests?.burst &&
          'it bursts with the requests, so it cannot have a "burst" of its own');
      if (message) faults.push({ path: ['phases', phaseIndex, 'allocations', siteIndex, 'rate'], message });
      return { ...site, rate, ...(requests?.burst && { burst: requests.burst }) };
    });
    return { ...phase, allocations };
  });
  return { workload: { ...written, phases }, faults };
}
