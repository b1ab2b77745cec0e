import { InputError } from '../base/errors';
import { LIMITS } from '../base/limits';
import { maxOf, sumOf } from '../base/maths';
import { settledLiveBytes } from '../run/cycle';
import { type Settings, unsupportedSetting } from '../run/settings';
import type { Point } from '../run/sweep';
import { simulatePlan } from '../simulate/simulate';
import type { Plan } from '../workload/plan';

/** A search tries many settings, so each gets a fraction of a single run's limit. */
const MAX_CYCLES = LIMITS.cycles / 2;

export function pointAt(plan: Plan, settings: Settings): Point {
  const refusal = (refused: string): Point => ({
    settings,
    summary: null,
    refused,
    deathSpiral: false,
    settledLiveBytes: null,
  });
  const unsupported = unsupportedSetting(settings);
  if (unsupported) return refusal(unsupported);
  try {
    const run = simulatePlan(plan, { settings, engine: 'flow', maxCycles: MAX_CYCLES, samples: false });
    return {
      settings,
      summary: run.summary,
      refused: null,
      deathSpiral: run.findings.some(({ kind }) => kind === 'death-spiral'),
      settledLiveBytes: Math.round(
        Math.max(
          maxOf(run.cycles, settledLiveBytes),
          sumOf(run.profile?.sites ?? [], (site) => site.liveBytes),
        ),
      ),
    };
  } catch (error) {
    if (error instanceof InputError) return refusal(error.message);
    throw error;
  }
}
