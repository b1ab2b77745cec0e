import type { RecordedChoice } from '../evidence/observation';
import type { ProfiledSite } from '../evidence/profile/heap-profile';
import { evidenceOf } from '../evidence/registry';
import type { CollectorId } from '../run/modes';
import type { Run } from '../run/run';
import type { Settings } from '../run/settings';
import type { Subject } from '../run/subject';
import { type Fit, fitEvidence } from './fit';
import type { Scales } from './fit/scales';
import { playSubject } from './play-subject';

export interface FitOptions {
  recorded?: RecordedChoice;
  /** The collector that the prediction will be for. */
  collector?: CollectorId;
  profile?: ProfiledSite[];
  scales?: Scales;
}

/** Fits a workload to an imported or recorded run. */
export function fitWorkload(run: Run, options: FitOptions = {}): Fit {
  return fitEvidence(evidenceOf(run, options.recorded, options.collector), options);
}

export function fittedSubject(
  { name }: Pick<Run, 'name'>,
  { workload, basis }: Fit,
  settings: Partial<Settings> = {},
): Subject {
  return { name, workload, basis, settings };
}

/** What the program behind an imported run would do under other settings. */
export function predict(run: Run, settings: Partial<Settings> = {}, options: FitOptions = {}): Run {
  return playSubject(
    fittedSubject(run, fitWorkload(run, { collector: settings.collector, ...options }), settings),
  );
}
