import { InputError } from '../../base/errors';
import { formatBytes } from '../../base/format';
import { LIMITS } from '../../base/limits';
import { decodeText, joinBytes } from '../../base/text';
import type { Run } from '../../run/run';
import type { Evidence, Told } from '../observation';
import type { Intake, Reader, Reading } from '../reader';
import { NO_METRICS } from './dashboard';
import { formatOf } from './formats';
import { MetricsGatherer } from './gatherer';
import { metricsRun } from './metrics-run';
import { observeMetrics } from './observe';
import { collectorsOf } from './release';

class MetricsIntake implements Intake {
  private readonly gatherer = new MetricsGatherer();
  private chunks: Uint8Array[] = [];
  private length = 0;

  constructor(private readonly name: string) {}

  push(chunk: Uint8Array): void {
    if ((this.length += chunk.length) > LIMITS.metricsBytes)
      throw new InputError(
        `it passes the limit of ${formatBytes(LIMITS.metricsBytes)} for metrics; keep only go_* and process_*, or use \`gclab query\``,
      );
    this.chunks.push(chunk);
  }

  endFile(): string[] {
    if (this.chunks.length === 0) return [];
    const { text, warning } = decodeText(joinBytes(this.chunks));
    [this.chunks, this.length] = [[], 0];
    return [...(warning ? [warning] : []), ...this.gatherer.add(text)];
  }

  finish(): Reading {
    const ofFile = this.endFile();
    const { runs, warnings } = this.gatherer.finish(this.name);
    return { runs, damagedLines: [], warnings: [...ofFile, ...warnings] };
  }
}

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
