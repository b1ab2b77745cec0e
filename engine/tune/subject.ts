import { InputError } from '../errors';
import { LIMITS } from '../limits';
import { maxOf, sumOf } from '../maths';
import { type Basis, isMeasured, type Run, settledLiveBytes, type Summary } from '../run/run';
import { definedSettings, type Settings, unsupportedSetting } from '../settings';
import { simulatePlan } from '../simulate/simulate';
import type { Bytes } from '../units';
import type { Plan } from '../workload/plan';

/** A program to try settings on: a workload as written, or one fitted to a log. */
export interface Subject {
  name: string;
  workload: string;
  /** Set when the workload was fitted. */
  basis: Basis | null;
  /** Today's settings, where they differ from the workload's own. */
  settings: Partial<Settings>;
}

/** What it takes to run a simulated or predicted run again. Null for a measured one, which must be fitted. */
export function subjectOf(
  run: Pick<Run, 'kind' | 'name' | 'workload' | 'prediction' | 'settings'>,
): Subject | null {
  if (run.workload === null || isMeasured(run)) return null;
  return {
    name: run.name,
    workload: run.workload,
    basis: run.prediction?.basis ?? null,
    settings: definedSettings(run.settings),
  };
}

/** One setting's outcome. */
export interface Point {
  settings: Settings;
  /** Null when the setting was refused. */
  summary: Summary | null;
  refused: string | null;
  deathSpiral: boolean;
  /** The most that was really reachable, without what marking let float. */
  settledLiveBytes: Bytes | null;
}

/** A search tries many settings, so each gets a fraction of a single run's limit. */
const MOST_CYCLES = LIMITS.cycles / 2;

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
    const run = simulatePlan(plan, { settings, engine: 'flow', maxCycles: MOST_CYCLES, samples: false });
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
