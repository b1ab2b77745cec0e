import { sumOf } from '../../base/maths';
import type { Seconds } from '../../base/units';
import { gcCpuSeconds } from '../../run/cycle';
import { type Run, SEVERITIES } from '../../run/run';
import { metricsRun } from './metrics-run';

/** These need the cycles themselves, and a few seconds of them are enough. */
const TRACED_FINDINGS = ['assist-heavy', 'costly-gc', 'death-spiral'];

/** A run of metrics, with the cycles of a trace that began at `startSeconds` on its clock. They show what a cycle costs. */
export function withTrace(watched: Run, traced: Run, startSeconds: Seconds): Run {
  if (!watched.metrics) return watched;
  const run =
    watched.settings.gogc === null
      ? metricsRun(watched.name, watched.metrics, traced.trace?.inferredGogc)
      : watched;
  const settings = { ...run.settings, gomaxprocs: run.settings.gomaxprocs ?? traced.settings.gomaxprocs };
  const { summary } = run;
  const cpu =
    summary.gcCpuSeconds ??
    (summary.cycles ? (sumOf(traced.cycles, gcCpuSeconds) / traced.cycles.length) * summary.cycles : null);
  const capacity = (summary.wallSeconds ?? 0) * (settings.gomaxprocs ?? 0);
  const more = traced.findings.filter(
    ({ kind }) => TRACED_FINDINGS.includes(kind) && !run.findings.some((own) => own.kind === kind),
  );
  return {
    ...run,
    settings,
    summary: {
      ...summary,
      peakHeapBytes: Math.max(summary.peakHeapBytes ?? 0, traced.summary.peakHeapBytes ?? 0),
      gcCpuSeconds: cpu,
      gcCpuShare: cpu !== null && capacity > 0 ? Math.min(1, cpu / capacity) : null,
    },
    cycles: traced.cycles.map((cycle) => ({
      ...cycle,
      startSeconds: Math.max(0, startSeconds + (cycle.startSeconds ?? 0)),
    })),
    trace: traced.trace,
    findings: [...run.findings, ...more].sort(
      (a, b) => SEVERITIES.indexOf(a.severity) - SEVERITIES.indexOf(b.severity),
    ),
  };
}
