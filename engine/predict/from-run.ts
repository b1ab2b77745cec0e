import type { Bytes } from '../base/units';
import type { RecordedChoice } from '../evidence/observation';
import type { ProfiledSite } from '../evidence/profile/heap-profile';
import { evidenceOf } from '../evidence/registry';
import type { RecordedLatency } from '../run/latency';
import type { CollectorId } from '../run/modes';
import type { Run } from '../run/run';
import type { Settings } from '../run/settings';
import type { Subject } from '../run/subject';
import type { Fit } from './fit';
import type { Scales } from './fit/scales';
import { type TimeWindow, withinWindow, withRecordedRss } from './fit/window';
import { fitRuns } from './further-runs';
import { playSubject } from './play-subject';

export interface FitOptions extends TimeWindow {
  /** These two, and the window, are of the first run. */
  recorded?: RecordedChoice;
  recordedRssBytes?: Bytes;
  /** Runs of the same program at other settings. */
  otherRuns?: Run[];
  /** The collector that the prediction will be for. */
  collector?: CollectorId;
  profile?: ProfiledSite[];
  scales?: Scales;
  /** With this, predictions have latency. */
  latency?: RecordedLatency;
}

/** Fits a workload to an imported or recorded run. */
export function fitWorkload(run: Run, options: FitOptions = {}): Fit {
  const { recorded, collector, recordedRssBytes, otherRuns = [], profile, scales, latency } = options;
  const first = withRecordedRss(
    withinWindow(evidenceOf(run, recorded, collector), options),
    recordedRssBytes,
  );
  const others = otherRuns.map((other) => evidenceOf(other, {}, first.settings.collector));
  const fit = fitRuns(first, others, { profile, scales, latency });
  const namedByMetrics = /\d$/.test(run.metrics?.goVersion ?? '');
  const releaseIsAssumed = (recorded?.collector ?? run.settings.collector) === null && !namedByMetrics;
  return { ...fit, basis: { ...fit.basis, releaseIsAssumed } };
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
