import { maxOf } from '../../base/maths';
import type { Bytes, Seconds } from '../../base/units';
import { findingsOf } from '../../findings';
import { type Cycle, cycleSeconds, endSeconds } from '../../run/cycle';
import { type LogFormat, newRun, type Run } from '../../run/run';
import { UNKNOWN_SETTINGS } from '../../run/settings';
import { summarise } from '../../run/summary';
import { PERIODIC_SECONDS } from '../../runtime/collector/triggers';
import { inferSettings, markGoalSources } from './infer';
import { looksStalled, markAsStall } from './stalls';

function allocatedIn(cycle: Cycle, previous: Cycle | undefined): Bytes {
  const before =
    cycle.n === 1 ? 0 : previous?.n === cycle.n - 1 ? (previous.liveBytes ?? 0) : cycle.heapStartBytes;
  return Math.max(0, cycle.heapEndBytes - before);
}

/**
 * The time that a cycle stands for: from the end of the one before to its own. Across a gap that is the mean of the
 * missing cycles, and an excerpt's first is taken to be like its second. A lone line does not tell, and gives 0.
 */
function periodOf(cycles: Cycle[], index: number): Seconds {
  if (cycles[index].n === 1) return endSeconds(cycles[index]);
  const [earlier, later] = index > 0 ? [cycles[index - 1], cycles[index]] : cycles;
  if (!later) return 0;
  return Math.max(
    cycleSeconds(cycles[index]),
    (endSeconds(later) - endSeconds(earlier)) / (later.n - earlier.n),
  );
}

/** The heap trigger is never under 45/64 of the goal (mgcpacer.go, trigger), so an earlier start is another's. */
const EARLIEST_TRIGGER_SHARE = 0.7;
/** Timestamps and clock times are truncated, each by up to a millisecond. */
const CLOCK_SLACK: Seconds = 0.01;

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
    const wellUnderGoal =
      nextInTurn && nextInTurn.heapStartBytes < EARLIEST_TRIGGER_SHARE * (nextInTurn.goalBytes ?? 0);
    if (wellUnderGoal && nextInTurn.trigger === 'heap' && sinceLast >= PERIODIC_SECONDS - CLOCK_SLACK)
      nextInTurn.trigger = 'time';
  });
}

function secondsCovered(first: Cycle, last: Cycle): Seconds | null {
  return first.startSeconds === null ? null : endSeconds(last) - (first.n === 1 ? 0 : first.startSeconds);
}

/** The run of one process. `cycles` are in order, and are taken over. `stopsTheWorld` says that gcstoptheworld was set. */
export function runFromLog(cycles: Cycle[], format: LogFormat, name: string, stopsTheWorld = false): Run {
  correct(cycles, format);
  const stalled = stopsTheWorld || looksStalled(cycles);
  if (stalled) for (const cycle of cycles) markAsStall(cycle);
  const inferred = inferSettings(cycles, format);
  markGoalSources(cycles, format, inferred.gogc);

  let allocatedBytes = 0;
  let processorSeconds = 0;
  cycles.forEach((cycle, index) => {
    allocatedBytes += allocatedIn(cycle, cycles[index - 1]);
    processorSeconds += periodOf(cycles, index) * (cycle.procs ?? 0);
  });
  const last = cycles.at(-1);
  const summary = summarise(cycles, {
    wallSeconds: last ? secondsCovered(cycles[0], last) : null,
    processorSeconds: processorSeconds || null,
    allocatedBytes: last ? allocatedBytes : null,
    peakHeapBytes: last ? maxOf(cycles, (cycle) => Math.max(cycle.heapStartBytes, cycle.heapEndBytes)) : null,
  });
  const settings = {
    ...UNKNOWN_SETTINGS,
    gomaxprocs: last?.procs ?? null,
    gcstoptheworld: stalled ? (1 as const) : null,
  };
  return newRun({
    kind: 'imported',
    name,
    settings,
    summary,
    cycles,
    log: { format, inferredGogc: inferred.gogc, inferredGomemlimit: inferred.gomemlimit },
    findings: findingsOf({ settings, summary, cycles }),
  });
}

/** How many cycles between the first and the last the log does not have. */
export function missingCycles({ cycles }: Pick<Run, 'cycles'>): number {
  return cycles.length === 0 ? 0 : cycles[cycles.length - 1].n - cycles[0].n + 1 - cycles.length;
}
