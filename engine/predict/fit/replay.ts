import type { Run } from '../../run/run';
import type { Settings } from '../../run/settings';
import { simulatePlan } from '../../simulate/simulate';
import { workloadFrom } from '../../workload/parse';
import { planWorkload } from '../../workload/plan';
import { type FittedWorkload, workloadData } from './workload-text';

/** Plays a fitted workload under the settings that it was recorded with, but for any that are given. */
export function replay(fitted: FittedWorkload, change: Partial<Settings> = {}): Run {
  const settings = { ...fitted.settings, ...change };
  return simulatePlan(planWorkload(workloadFrom(workloadData(fitted))), {
    settings,
    engine: 'flow',
    samples: false,
  });
}
