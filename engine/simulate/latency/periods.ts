// Cuts a run at the start of each cycle. A service that cannot keep up for a whole period builds a backlog, which is
// followed here as a fluid. The scheduler then needs to play only the time in which it does keep up.
import type { Seconds } from '../../base/units';
import { type Cycle, gcCpuSeconds, markCpuSeconds, pauseSeconds } from '../../run/cycle';
import type { Played } from '../play';
import type { ServedLoad } from './loads';

/** From the start of one cycle to the start of the next, in the program's own time. */
export interface Period {
  /** Null before the first cycle. */
  cycle: Cycle | null;
  sweepCpu: number;
  seconds: Seconds;
  /** As the cycle starts. */
  load: ServedLoad | null;
  /** The share of its time that has no backlog. */
  keptUpShare: number;
}

export interface Backlog {
  load: ServedLoad;
  atSeconds: Seconds;
  seconds: Seconds;
  /** How long a request waits at its start and at its end. */
  lag: [Seconds, Seconds];
}

export interface Cut {
  periods: Period[];
  backlogs: Backlog[];
  /** The requests that came while there was no backlog, by their load's key. */
  keptUp: Map<string, { load: ServedLoad; requests: number }>;
}

/** The time that a cycle takes from serving. A stop of the world takes all of it, whatever CPU is left. */
function secondsTaken(cycle: Cycle, { procs, quotaCores }: ServedLoad): Seconds {
  const cores = Math.min(procs, quotaCores);
  return cycle.markSeconds === 0
    ? gcCpuSeconds(cycle) / cores
    : pauseSeconds(cycle) + markCpuSeconds(cycle) / cores;
}

export function cutIntoPeriods({ process, cycles, contexts }: Played, loads: (ServedLoad | null)[]): Cut {
  const { segments, workload } = process.plan;
  const start = workload.phases[0].warmUp ? workload.phases[0].duration : 0;
  const cut: Cut = { periods: [], backlogs: [], keptUp: new Map() };
  let [segment, lag] = [0, 0];
  for (let index = -1; index < cycles.length; index++) {
    const from = index < 0 ? start : Math.max(start, contexts.programSeconds[index]);
    const to = index + 1 < cycles.length ? contexts.programSeconds[index + 1] : process.heap.programTime;
    if (to <= from) continue;
    while (segment < segments.length - 1 && segments[segment].end <= from) segment++;
    const cycle = index < 0 ? null : cycles[index];
    const period: Period = {
      cycle,
      sweepCpu: cycle ? contexts.sweepCpu[index] : 0,
      seconds: to - from,
      load: loads[segment],
      keptUpShare: 0,
    };
    // The last period is cut short by the end, so its cycle is set against the one before.
    const spread =
      index === cycles.length - 1 ? Math.max(to - from, cut.periods.at(-1)?.seconds ?? 0) : to - from;

    for (let at = segment; at < segments.length && segments[at].start < to; at++) {
      const load = loads[at];
      const begins = Math.max(from, segments[at].start);
      const seconds = Math.min(to, segments[at].end) - begins;
      if (!load) {
        lag = 0;
        continue;
      }
      const growth =
        load.cores / Math.min(load.procs, load.quotaCores) +
        (cycle ? secondsTaken(cycle, load) / spread : 0) -
        1;
      const behind = growth > 0 ? seconds : Math.min(seconds, lag / -growth || 0);
      const later = Math.max(0, lag + growth * behind);
      const atSeconds = cycle ? (cycle.startSeconds ?? 0) + begins - from : begins - start;
      if (behind > 0) cut.backlogs.push({ load, atSeconds, seconds: behind, lag: [lag, later] });
      lag = later;
      const kept = cut.keptUp.get(load.key) ?? { load, requests: 0 };
      kept.requests += (seconds - behind) * load.rate;
      cut.keptUp.set(load.key, kept);
      period.keptUpShare += (seconds - behind) / period.seconds;
    }
    cut.periods.push(period);
  }
  return cut;
}
