import type { Run } from '../../run/run';
import type { Settings } from '../../run/settings';
import { simulatePlan } from '../../simulate/simulate';
import { abridged } from '../../workload/abridge';
import { workloadFrom } from '../../workload/parse';
import { type Plan, planWorkload } from '../../workload/plan';
import { type FittedWorkload, workloadData } from './workload-text';

export function planOfFitted(fitted: FittedWorkload): Plan {
  return planWorkload(workloadFrom(workloadData(fitted)));
}

/**
 * Plays a fitted workload under the settings that it was recorded with, but for any that are given. Of a long one only a
 * part is played, and the whole has `times` as many cycles.
 */
export function replay(fitted: FittedWorkload, change: Partial<Settings> = {}): Run & { times: number } {
  const { workload, times } = abridged(workloadFrom(workloadData(fitted)), fitted.cycles);
  const settings = { ...fitted.settings, ...change };
  return { ...simulatePlan(planWorkload(workload), { settings, engine: 'flow', samples: false }), times };
}
