import { InputError } from '../../base/errors';
import type { Run } from '../../run/run';
import type { Evidence, Told } from '../observation';
import type { Reader } from '../reader';
import { NO_METRICS } from './dashboard';
import { formatOf } from './formats';
import { MetricsIntake } from './intake';
import { metricsRun } from './metrics-run';
import { observeMetrics } from './observe';
import { collectorsOf } from './release';

function metricsOf({ metrics, name }: Run): NonNullable<Run['metrics']> {
  if (!metrics) throw new InputError(`"${name}" has no metrics`);
  return metrics;
}

export const metricsReader: Reader = {
  noun: 'metrics',
  recognises: (start) => formatOf(start) !== undefined,
  open: (name) => new MetricsIntake(name),
  made: (run) => run.metrics !== null,
  releases: (run) => metricsOf(run).goVersion?.replace('go', 'Go ') ?? 'an unnamed Go',
  collectors: (run) => collectorsOf(metricsOf(run)),
  observe: (run, told) => observeMetrics(run, metricsOf(run), told),
};

/** The evidence of a program that is known only by a dashboard's figures. */
export function observeFigures(name: string, told: Told): Evidence {
  const { rssBytes, liveBytes, goalBytes } = told.dashboard ?? {};
  if ((rssBytes ?? liveBytes ?? goalBytes) === undefined)
    throw new InputError("figures alone need a size: give the program's RSS, its live heap or its heap goal");
  return observeMetrics(metricsRun(name, NO_METRICS), NO_METRICS, told);
}
