import type { Bytes } from '../base/units';
import { observeFigures } from '../evidence/metrics';
import type { RecordedChoice, Told } from '../evidence/observation';
import type { ProfiledSite } from '../evidence/profile/heap-profile';
import { evidenceOf } from '../evidence/registry';
import { movesGogc } from '../policy';
import type { Dashboard } from '../run/dashboard';
import type { Gogc } from '../run/go-values';
import type { RecordedLatency } from '../run/latency';
import { gogcsIn } from '../run/metrics';
import type { CollectorId } from '../run/modes';
import type { Basis } from '../run/prediction';
import type { Run } from '../run/run';
import { DEFAULT_SETTINGS, type Settings } from '../run/settings';
import type { Subject } from '../run/subject';
import type { Fit } from './fit';
import type { Scales } from './fit/scales';
import { type TimeWindow, withinWindow, withRecordedRss } from './fit/window';
import { fitRuns } from './further-runs';
import { playSubject } from './play-subject';

export interface FitOptions extends TimeWindow {
  /** These three, and the window, are of the first run. */
  recorded?: RecordedChoice;
  dashboard?: Dashboard;
  /** The same as the dashboard's `rssBytes`. */
  recordedRssBytes?: Bytes;
  /** Today's Ps and quota, for evidence that does not state them. */
  machine?: Pick<Told, 'gomaxprocs' | 'cpuQuota'>;
  /** Runs of the same program at other settings. */
  otherRuns?: Run[];
  /** The collector that the prediction will be for. */
  collector?: CollectorId;
  profile?: ProfiledSite[];
  scales?: Scales;
  /** With this, predictions have latency. */
  latency?: RecordedLatency;
}

export const FIGURES_NAME = 'figures from a dashboard';

/** GC Lab sets the environment of a program that it records, and a user who gives GOGC knows where it is set. */
function gogcSetterOf(run: Run | null, gogc: Gogc, isGiven: boolean): Basis['gogcSetBy'] {
  if (movesGogc(run?.settings.policy ?? null) || (run?.metrics && gogcsIn(run.metrics).length > 1))
    return 'code';
  return run?.kind === 'imported' && !isGiven && gogc !== DEFAULT_SETTINGS.gogc ? 'either' : 'environment';
}

/** Fits a workload to an imported or recorded run, or with none to a dashboard's figures alone. */
export function fitWorkload(run: Run | null, options: FitOptions = {}): Fit {
  const { recorded, collector, machine, otherRuns = [], profile, scales, latency } = options;
  const dashboard = {
    ...options.dashboard,
    rssBytes: options.recordedRssBytes ?? options.dashboard?.rssBytes,
  };
  const told = { ...recorded, ...machine, dashboard };
  const evidence = run
    ? evidenceOf(run, told, collector)
    : observeFigures(FIGURES_NAME, { ...told, collector: recorded?.collector ?? collector });
  const first = withRecordedRss(withinWindow(evidence, options), dashboard.rssBytes);
  const others = otherRuns.map((other) => evidenceOf(other, {}, first.settings.collector));
  const fit = fitRuns(first, others, { profile, scales, latency, dashboard });
  const namedByMetrics = /\d$/.test(run?.metrics?.goVersion ?? '');
  const releaseIsAssumed = !(recorded?.collector ?? run?.settings.collector) && !namedByMetrics;
  const gogcSetBy = gogcSetterOf(run, first.settings.gogc, recorded?.gogc !== undefined);
  return { ...fit, basis: { ...fit.basis, releaseIsAssumed, gogcSetBy } };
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
