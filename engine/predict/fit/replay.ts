import type { Settings } from '../../run/settings';
import { type Abridged, simulateAbridged } from '../../simulate/abridge';
import { workloadFrom } from '../../workload/parse';
import { type Plan, planWorkload } from '../../workload/plan';
import { type FittedWorkload, workloadData } from './workload-text';

export function planOfFitted(fitted: FittedWorkload): Plan {
  return planWorkload(workloadFrom(workloadData(fitted)));
}

/** Plays a fitted workload under the settings that it was recorded with, but for any that are given. */
export function replay(fitted: FittedWorkload, change: Partial<Settings> = {}): Abridged {
  const settings = { ...fitted.settings, ...change };
  return simulateAbridged(workloadFrom(workloadData(fitted)), fitted.cycles, { settings });
}
