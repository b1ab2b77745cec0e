import { formatBytes, formatCount, formatSeconds, formatShare, plural } from '../format';
import type { Run, RunKind, Summary } from '../run/run';
import { describeSettings, formatGomemlimit } from '../settings';
import { FORMAT_RELEASES } from '../gctrace/formats';
import type { Term } from './glossary';

/** A figure of a run, named and formatted the same way on every screen, command and report. */
export interface Figure {
  key: keyof Summary;
  label: string;
  term: Term;
  format: (value: number | null) => string;
}

function figure(key: keyof Summary, label: string, term: Term, format: Figure['format']): Figure {
  return { key, label, term, format };
}

export const FIGURES = {
  gcCpuShare: figure('gcCpuShare', 'GC CPU', 'gcCpu', formatShare),
  gcCpuSeconds: figure('gcCpuSeconds', 'GC CPU time', 'gcCpu', formatSeconds),
  assistCpuSeconds: figure('assistCpuSeconds', 'Assist time', 'assist', formatSeconds),
  cycles: figure('cycles', 'Cycles', 'cycle', formatCount),
  peakHeapBytes: figure('peakHeapBytes', 'Peak heap', 'heap', formatBytes),
  peakLiveBytes: figure('peakLiveBytes', 'Peak live heap', 'live', formatBytes),
  peakMemoryBytes: figure('peakMemoryBytes', 'Peak memory', 'memory', formatBytes),
  maxPauseSeconds: figure('maxPauseSeconds', 'Longest pause', 'pause', formatSeconds),
  p99PauseSeconds: figure('p99PauseSeconds', 'p99 pause', 'pause', formatSeconds),
  totalPauseSeconds: figure('totalPauseSeconds', 'Total pause', 'pause', formatSeconds),
  meanFloatingBytes: figure('meanFloatingBytes', 'Floating garbage', 'floating', formatBytes),
  wallSeconds: figure('wallSeconds', 'Wall time', 'wall', formatSeconds),
  allocatedBytes: figure('allocatedBytes', 'Allocated', 'allocated', formatBytes),
  lostObjects: figure('lostObjects', 'Lost objects', 'lost', formatCount),
};

export const ALL_FIGURES: Figure[] = Object.values(FIGURES);

const KIND_TEXT: Record<RunKind, string> = {
  simulated: 'Simulated',
  predicted: 'Predicted from a log',
  imported: 'Measured, from a gctrace log',
  recorded: 'Measured, on a real program',
};

/** Where a run's numbers come from, such as `Simulated by the flow engine`. */
export function provenance(run: Pick<Run, 'kind' | 'engine' | 'log'>): string {
  if (run.log) return `${KIND_TEXT[run.kind]} (${FORMAT_RELEASES[run.log.format]})`;
  return `${KIND_TEXT[run.kind]}${run.engine ? ` by the ${run.engine} engine` : ''}`;
}

/** The known settings, and for a log those that its goals suggest. */
export function settingsLine({ settings, log }: Pick<Run, 'settings' | 'log'>): string {
  const inferred = [
    settings.gogc === null && log?.inferredGogc != null ? `GOGC=${log.inferredGogc}` : '',
    settings.gomemlimit === null && typeof log?.inferredGomemlimit === 'number'
      ? `GOMEMLIMIT≈${formatGomemlimit(log.inferredGomemlimit)}`
      : '',
  ].filter(Boolean);
  return [describeSettings(settings), inferred.length > 0 ? `(inferred: ${inferred.join(' ')})` : '']
    .join(' ')
    .trim();
}

/** Why gctrace's percentage differs from the run's GC CPU; null if the run has no such percentage. */
export function gctracePercentNote({ cycles, summary }: Pick<Run, 'cycles' | 'summary'>): string | null {
  const percent = cycles.at(-1)?.cumulativeGcPercent ?? null;
  if (percent === null || summary.gcCpuShare === null) return null;
  const idleShare =
    summary.gcCpuSeconds > 0 ? (summary.gcCpuShare * summary.idleCpuSeconds) / summary.gcCpuSeconds : 0;
  return (
    `gctrace's last line says ${Math.floor(percent)}%. That figure is cumulative since the process started, and leaves ` +
    `idle marking out. Over these cycles GC took ${formatShare(summary.gcCpuShare)} of the processors, ` +
    `${formatShare(idleShare)} of them while they were idle anyway.`
  );
}

/** A predicted figure's likely range, such as `41 to 52`; null for a figure or a run that has none. */
export function rangeText(
  { prediction, summary }: Pick<Run, 'prediction' | 'summary'>,
  { key, format }: Figure,
): string | null {
  if (!prediction) return null;
  const sharePerSecond = summary.gcCpuSeconds > 0 ? (summary.gcCpuShare ?? 0) / summary.gcCpuSeconds : 0;
  const ranges: Partial<Record<keyof Summary, number[]>> = {
    ...prediction.range,
    gcCpuShare: prediction.range.gcCpuSeconds.map((seconds) => Math.min(1, seconds * sharePerSecond)),
  };
  return ranges[key]?.map((value) => format(value)).join(' to ') ?? null;
}

/** Each figure's name and value. */
export function figureRows(run: Pick<Run, 'prediction' | 'summary'>): string[][] {
  return ALL_FIGURES.map((figure) => {
    const range = rangeText(run, figure);
    return [figure.label, figure.format(run.summary[figure.key]) + (range ? ` (${range})` : '')];
  });
}

/** The run in two sentences: the worst finding, then what the collector cost. */
export function runVerdict({ findings, summary }: Pick<Run, 'findings' | 'summary'>): string[] {
  const [worst] = findings.filter(({ severity }) => severity !== 'note');
  const cpu =
    summary.gcCpuShare === null ? formatSeconds(summary.gcCpuSeconds) : formatShare(summary.gcCpuShare);
  return [
    worst?.message ?? (summary.cycles > 0 ? 'The collector is healthy.' : 'No cycle ran.'),
    `In ${plural(summary.cycles, 'cycle')} GC took ${cpu} of the CPU, the heap peaked at ${formatBytes(summary.peakHeapBytes)}, ` +
      `and the longest pause was ${formatSeconds(summary.maxPauseSeconds)}.`,
  ];
}
