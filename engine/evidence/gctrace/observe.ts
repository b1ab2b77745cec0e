import { InputError } from '../../base/errors';
import { type Bytes, MiB } from '../../base/units';
import { type Cycle, endSeconds, markCpuSeconds, pauseCpuSeconds } from '../../run/cycle';
import type { CollectorId } from '../../run/modes';
import type { Run } from '../../run/run';
import {
  type Evidence,
  exactly,
  excess,
  type Measure,
  type Observation,
  type RecordedChoice,
  truncated,
} from '../observation';
import { caveatsOf } from './caveats';
import { FORMAT_RELEASES } from './formats';
import { limitedGoal, markGoalSources } from './infer';
import { formatOf, recordedSettings } from './recorded';

/** A log cuts sizes down to whole MiB. One that a pacer line gave exactly has lost nothing. */
function measureOf(bytes: Bytes): Measure {
  return bytes % MiB === 0 ? truncated(bytes, MiB) : exactly(bytes);
}

/** From the end of the cycle before. An excerpt's first cycle is taken to have been like its neighbour. */
function stretchBefore(cycles: Cycle[], index: number): Observation['before'] {
  const [cycle, previous] = [cycles[index], index > 0 ? cycles[index - 1] : undefined];
  const marked = measureOf(cycle.liveBytes ?? 0);
  const lastMarked = previous ? measureOf(previous.liveBytes ?? 0) : cycle.n === 1 ? exactly(0) : marked;
  const seen = excess(measureOf(cycle.heapStartBytes), lastMarked);
  // Cycles that the log lacks are taken to have been like this one.
  const missing = previous ? cycle.n - previous.n - 1 : 0;
  const each = excess(measureOf(Math.max(cycle.heapStartBytes, cycle.heapEndBytes)), marked).value;

  const start = cycle.startSeconds ?? 0;
  const nextGap = cycles.length > 1 ? (cycles[1].startSeconds ?? 0) - endSeconds(cycles[0]) : 1;
  return {
    seconds: Math.max(0, previous ? start - endSeconds(previous) : cycle.n === 1 ? start : nextGap),
    allocatedBytes:
      missing > 0 ? { value: seen.value + missing * each, low: seen.low, high: Infinity } : seen,
  };
}

function observationOf(cycle: Cycle, index: number, cycles: Cycle[]): Observation {
  const { goalBytes, goalSource, stackBytes, globalsBytes } = cycle;
  return {
    endSeconds: endSeconds(cycle),
    cycles: index > 0 ? cycle.n - cycles[index - 1].n : 1,
    trigger: cycle.trigger,
    procs: cycle.procs ?? 1,
    before: stretchBefore(cycles, index),
    marking: {
      seconds: cycle.markSeconds,
      allocatedBytes: excess(measureOf(cycle.heapEndBytes), measureOf(cycle.heapStartBytes)),
      cpu: markCpuSeconds(cycle),
      assistCpu: cycle.assistCpuSeconds,
      idleCpu: cycle.idleCpuSeconds,
    },
    pauseCpu: pauseCpuSeconds(cycle),
    peakHeapBytes: measureOf(Math.max(cycle.heapStartBytes, cycle.heapEndBytes)),
    markedBytes: measureOf(cycle.liveBytes ?? 0),
    goal: goalBytes === null ? null : { bytes: measureOf(goalBytes), source: goalSource },
    stackBytes: stackBytes === null ? null : measureOf(stackBytes),
    globalsBytes: globalsBytes === null ? null : measureOf(globalsBytes),
  };
}

export function observeLog(run: Run, told: RecordedChoice, asked?: CollectorId): Evidence {
  const format = formatOf(run);
  if (run.cycles.length === 0) throw new InputError(`"${run.name}" has no cycles to predict from`);
  if (run.summary.wallSeconds === null)
    throw new InputError(
      `${FORMAT_RELEASES[format]} printed no timestamps, so this log gives no rates to predict from`,
    );

  const settings = recordedSettings(run, told, asked);
  // The user may have corrected the GOGC that the goals were first judged by.
  const cycles = run.cycles.map((cycle) => ({ ...cycle }));
  markGoalSources(cycles, format, settings.gogc);
  return {
    name: run.name,
    settings,
    limitIsKnown: told.gomemlimit !== undefined || run.settings.gomemlimit !== null,
    limitedGoalBytes: limitedGoal(cycles, format, settings.gogc),
    fromProcessStart: cycles[0].n === 1,
    observations: cycles.map(observationOf),
    longestPauseSeconds: run.summary.maxPauseSeconds,
    caveats: caveatsOf(run, settings, told),
  };
}
