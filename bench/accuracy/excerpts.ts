import { clamp, maxOf, sumOf } from '../../engine/base/maths';
import { parseGctrace } from '../../engine/evidence/gctrace/log-reader';
import { gctraceText } from '../../engine/evidence/gctrace/print';
import { predict } from '../../engine/predict/from-run';
import { endSeconds, gcCpuSeconds } from '../../engine/run/cycle';
import type { Run } from '../../engine/run/run';
import { printTable } from '../table';
import { readCorpus, type RecordedProgram, SEEN, UNSEEN } from './corpus';
import { spread } from './errors';

const EXCERPT_LINES = 5;
/** A run's first third is left out, as start-up. */
const START_UP = 1 / 3;
const MIN_CYCLES = 3;

/** Peak heap, cycles a minute and GC CPU over a run's later cycles; null if it has too few. */
export function settledFigures(run: Run | undefined): number[] | null {
  const [first, ...cycles] =
    run?.cycles.filter((cycle) => endSeconds(cycle) >= (run.summary.wallSeconds ?? 0) * START_UP) ?? [];
  if (cycles.length + 1 < MIN_CYCLES) return null;
  const seconds = endSeconds(cycles[cycles.length - 1]) - endSeconds(first);
  return [
    maxOf(cycles, (cycle) => cycle.heapEndBytes),
    (60 * cycles.length) / seconds,
    sumOf(cycles, gcCpuSeconds) / seconds / (first.procs ?? 1),
  ];
}

export function middleLines({ cycles, summary }: Run): Run {
  const middle = cycles.findIndex((cycle) => endSeconds(cycle) >= (summary.wallSeconds ?? 0) / 2);
  const from = clamp(middle - 2, 0, cycles.length - EXCERPT_LINES);
  return parseGctrace(gctraceText(cycles.slice(from, from + EXCERPT_LINES))).runs[0];
}

function excerptErrors({ source, others }: RecordedProgram): number[][] {
  const excerpt = middleLines(source.run);
  return others.flatMap(({ settings, run }) => {
    const real = settledFigures(run);
    const steady = predict(excerpt, settings, { recorded: source.settings }).prediction?.steady;
    const got = [steady?.peakHeapBytes ?? Infinity, steady?.cyclesPerMinute ?? 0, steady?.gcCpuShare ?? 0];
    return real ? [real.map((value, figure) => Math.abs(got[figure] / value - 1))] : [];
  });
}

/** Scores `prediction.steady` from five lines out of the middle of each GOGC=100 log. */
export function reportExcerpts(): void {
  const unseen = readCorpus(UNSEEN);
  printTable(
    ['program', 'peak heap', 'cycles a minute', 'GC CPU'],
    [
      ...unseen.map((each) => [each.program, ...spread(excerptErrors(each))]),
      ['all unseen', ...spread(unseen.flatMap(excerptErrors))],
      ['all that the model was developed on', ...spread(readCorpus(SEEN).flatMap(excerptErrors))],
    ],
  );
}
