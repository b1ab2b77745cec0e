import { formatBytes, formatSeconds, formatShare, listed, plural } from '../base/format';
import { latestOf } from '../run/metrics';
import type { Run } from '../run/run';

function cpuNote({ metrics, cycles, summary }: Run): string | false {
  const snapshots = metrics?.snapshots ?? [];
  const fraction = latestOf(snapshots, 'gcCpuFraction');
  if (latestOf(snapshots, 'gcCpuSeconds') !== null || summary.cycles === 0) return false;
  if (summary.gcCpuSeconds !== null)
    return `GC CPU is the mean of the ${plural(cycles.length, 'cycle')} that a trace caught, times the number of cycles.`;
  return fraction === null
    ? 'These metrics do not count GC CPU. A trace or a gctrace log does.'
    : `Go's GCCPUFraction is ${formatShare(fraction)}. That is since the process began, and leaves idle marking out, so it is not the GC CPU that GC Lab shows.`;
}

/** How to read the figures of a run that came from metrics. Any other run has none. */
export function metricsNotes(run: Run): string[] {
  const { metrics, summary } = run;
  if (!metrics) return [];
  const { snapshots, liveRange, container, isTimed } = metrics;
  const age =
    summary.wallSeconds === null
      ? ''
      : `, ${formatSeconds(summary.wallSeconds)} ${isTimed ? 'ago' : 'before its last cycle'}`;
  const limits = [
    container.memoryBytes !== null && `${formatBytes(container.memoryBytes)} of memory`,
    container.cpuCores !== null && `${Number(container.cpuCores.toPrecision(3))} of CPU`,
  ].filter((limit) => limit !== false);
  return [
    snapshots.length === 1
      ? `This is one snapshot. Its sizes are of that moment, and its counts are since the process began${age}.`
      : 'Peaks are the highest samples, so the real ones were higher.',
    summary.peakLiveBytes === null &&
      liveRange !== null &&
      `The goal suggests a live heap of ${liveRange.map(formatBytes).join(' to ')}.`,
    cpuNote(run),
    summary.maxPauseSeconds !== null &&
      "Metrics add up a cycle's two pauses, so each pause was shorter than is shown.",
    limits.length > 0 && `Its container is limited to ${listed(limits)}.`,
  ].filter((note) => note !== false);
}
