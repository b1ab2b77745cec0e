import type { Run } from '../run/run';
import type { Settings } from '../settings';
import { playSubject } from '../tune/play-subject';
import { type FitOptions, fitWorkload } from './fit';

/** What the program behind an imported run would do under other settings. */
export function predict(run: Run, settings: Partial<Settings> = {}, options: FitOptions = {}): Run {
  const { workload, basis } = fitWorkload(run, { collector: settings.collector, ...options });
  return playSubject({ name: run.name, workload, basis, settings });
}
