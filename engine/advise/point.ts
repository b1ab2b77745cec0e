import { InputError } from '../base/errors';
import { LIMITS } from '../base/limits';
import { maxOf, sumOf } from '../base/maths';
import { recordOf } from '../base/records';
import { knownSteady, knownSummary } from '../predict/doubt';
import { Program, type Variation } from '../predict/program';
import { settledLiveBytes } from '../run/cycle';
import type { Summary } from '../run/figures';
import { type Settings, unsupportedSetting } from '../run/settings';
import type { Effort } from '../simulate/latency';
import type { Point } from '../run/sweep';

/** A search tries many settings, so each gets a fraction of a single run's limit. */
const MAX_CYCLES = LIMITS.cycles / 2;

/** A setting's outcome over the workload's own work, and once it has settled at its highest live heap. */
export function pointAt(
  program: Program,
  settings: Settings,
  variation: Variation = {},
  latency: Effort | false = 'brief',
): Point {
  const refusal = (refused: string): Point => ({
    settings,
    summary: null,
    steady: null,
    outOfMemory: false,
    refused,
    deathSpiral: false,
    settledLiveBytes: null,
  });
  const unsupported = unsupportedSetting(settings);
  if (unsupported) return refusal(unsupported);
  try {
    const { summary, findings, cycles, profile } = program.play(settings, variation, {
      maxCycles: MAX_CYCLES,
      samples: false,
      latency,
    });
    const { steady, deathSpiral } = program.atPeak(settings, variation);
    const { containerMemory = Infinity } = program.plan.workload;
    return {
      settings,
      summary: knownSummary(program.basis, summary),
      steady: knownSteady(program.basis, steady),
      outOfMemory:
        summary.outOfMemoryAtSeconds !== null || (steady.peakRssBytes ?? Infinity) > containerMemory,
      refused: null,
      deathSpiral: deathSpiral || findings.some(({ kind }) => kind === 'death-spiral'),
      settledLiveBytes: Math.round(
        Math.max(
          maxOf(cycles, settledLiveBytes),
          sumOf(profile?.sites ?? [], (site) => site.liveBytes),
        ),
      ),
    };
  } catch (error) {
    if (error instanceof InputError) return refusal(error.message);
    throw error;
  }
}

/** The figures that a point is judged by: the settled run's share of CPU, and the higher of each peak. */
export function judgedSummary({ summary, steady }: Point): Summary | null {
  if (!summary || !steady) return summary;
  const peaks = recordOf(
    ['peakHeapBytes', 'peakMemoryBytes', 'peakRssBytes'],
    (key) => steady[key] && Math.max(steady[key], summary[key] ?? summary.peakMemoryBytes ?? 0),
  );
  return { ...summary, ...peaks, gcCpuShare: steady.gcCpuShare };
}
