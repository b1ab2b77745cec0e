import { findingsOf } from '../analysis/findings';
import { summarise } from '../analysis/summary';
import { PERIODIC_SECONDS } from '../collector/triggers';
import { maxOf } from '../maths';
import { type Cycle, cycleSeconds, type LogFormat, type Run } from '../run/run';
import type { KnownSettings } from '../settings';
import type { Bytes, Seconds } from '../units';
import { inferSettings, markGoalSources } from './infer';

/** What happened between the end of the cycle before and the end of this one, as far as the log shows. */
interface Interval {
  allocatedBytes: Bytes;
  seconds: Seconds;
}

export function endSeconds(cycle: Cycle): Seconds {
  return (cycle.startSeconds ?? 0) + cycleSeconds(cycle);
}

function intervalOf(cycle: Cycle, previous: Cycle | undefined): Interval {
  if (cycle.n === 1) return { allocatedBytes: cycle.heapEndBytes, seconds: endSeconds(cycle) };
  if (previous?.n !== cycle.n - 1) {
    return {
      allocatedBytes: Math.max(0, cycle.heapEndBytes - cycle.heapStartBytes),
      seconds: cycleSeconds(cycle),
    };
  }
  return {
    allocatedBytes: Math.max(0, cycle.heapEndBytes - (previous.liveBytes ?? 0)),
    seconds: Math.max(0, endSeconds(cycle) - endSeconds(previous)),
  };
}

/** Mends what a line gets wrong, or cannot say without its neighbours. */
function correct(cycles: Cycle[], format: LogFormat): void {
  cycles.forEach((cycle, index) => {
    const next = cycles.at(index + 1);
    const nextInTurn = next?.n === cycle.n + 1 ? next : undefined;
    if (format === 'go1.3') cycle.liveBytes = nextInTurn?.liveBytes ?? null;
    // Through Go 1.8 a forced cycle stops the world, and prints the mark times of an earlier one.
    if (format !== 'go1.18' && cycle.trigger === 'forced' && cycle.markSeconds === 0) {
      cycle.assistCpuSeconds = cycle.backgroundCpuSeconds = cycle.idleCpuSeconds = 0;
    }
    // A log filtered down to its gc lines has lost "GC forced", but the timer still shows.
    const sinceLast = (nextInTurn?.startSeconds ?? 0) - endSeconds(cycle);
    const wellUnderGoal = nextInTurn && nextInTurn.heapStartBytes < 0.7 * (nextInTurn.goalBytes ?? 0);
    if (wellUnderGoal && nextInTurn.trigger === 'heap' && sinceLast >= PERIODIC_SECONDS - 0.01)
      nextInTurn.trigger = 'time';
  });
}

function secondsCovered(first: Cycle, last: Cycle): Seconds | null {
  return first.startSeconds === null ? null : endSeconds(last) - (first.n === 1 ? 0 : first.startSeconds);
}

/** The run of one process. `cycles` are in order, and are taken over. */
export function runFromLog(cycles: Cycle[], format: LogFormat, name: string): Run {
  correct(cycles, format);
  const inferred = inferSettings(cycles, format);
  markGoalSources(cycles, format, inferred.gogc);

  let allocatedBytes = 0;
  let processorSeconds = 0;
  cycles.forEach((cycle, index) => {
    const interval = intervalOf(cycle, cycles[index - 1]);
    allocatedBytes += interval.allocatedBytes;
    processorSeconds += interval.seconds * (cycle.procs ?? 0);
  });
  const last = cycles.at(-1);
  const summary = summarise(cycles, {
    wallSeconds: last ? secondsCovered(cycles[0], last) : null,
    processorSeconds: processorSeconds || null,
    allocatedBytes: last ? allocatedBytes : null,
    peakHeapBytes: last ? maxOf(cycles, (cycle) => Math.max(cycle.heapStartBytes, cycle.heapEndBytes)) : null,
    peakMemoryBytes: null,
    lostObjects: null,
    outOfMemoryAtSeconds: null,
  });
  const settings: KnownSettings = {
    collector: null,
    gogc: null,
    gomemlimit: null,
    gomaxprocs: last?.procs ?? null,
    gcstoptheworld: null,
    hybridBarrier: null,
    softGoal: null,
  };
  return {
    id: null,
    kind: 'imported',
    name,
    notes: '',
    createdAt: null,
    settings,
    workload: null,
    seed: null,
    engine: null,
    engineVersion: null,
    summary,
    cycles,
    samples: [],
    profile: null,
    log: { format, inferredGogc: inferred.gogc, inferredGomemlimit: inferred.gomemlimit },
    prediction: null,
    command: null,
    findings: findingsOf({ settings, summary, cycles }),
  };
}

/** How many cycles between the first and the last the log does not have. */
export function missingCycles({ cycles }: Pick<Run, 'cycles'>): number {
  return cycles.length === 0 ? 0 : cycles[cycles.length - 1].n - cycles[0].n + 1 - cycles.length;
}
