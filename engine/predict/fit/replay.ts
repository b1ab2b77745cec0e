import type { Run } from '../../run/run';
import type { Settings } from '../../run/settings';
import { simulate } from '../../simulate/simulate';
import { type FittedWorkload, workloadText } from './workload-text';

/** Plays a fitted workload under the settings that it was recorded with, but for any that are given. */
export function replay(fitted: FittedWorkload, change: Partial<Settings> = {}): Run {
  return simulate(workloadText(fitted), { settings: { ...fitted.settings, ...change }, engine: 'flow' });
}
