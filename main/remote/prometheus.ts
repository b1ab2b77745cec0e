// Asks a Prometheus, or anything with its API, for the runtime's series over a range of time.
import { InputError } from '../../engine/base/errors';
import { formatSeconds } from '../../engine/base/format';
import { clamp } from '../../engine/base/maths';
import type { Seconds } from '../../engine/base/units';
import { podOf } from '../../engine/evidence/metrics/pod-labels';
import { MetricsGatherer } from '../../engine/evidence/metrics/gatherer';
import { CONTAINER_METRIC_NAMES, GO_METRIC_NAMES } from '../../engine/evidence/metrics/names';
import type { Run } from '../../engine/run/run';
import type { Job } from '../system/job';
import { matchersOf, type PrometheusAddress, PrometheusApi } from './prometheus-api';

export interface Query extends PrometheusAddress {
  /** Label matchers, with or without their braces. */
  selector: string;
  lastSeconds: Seconds;
  stepSeconds?: Seconds;
}

/** Most servers scrape this often, so a longer step could miss a peak. */
const USUAL_STEP: Seconds = 15;
const POINTS = { least: 240, most: 20_000 };
/** Prometheus refuses over 11,000 points a series. Fewer keep each reply small, and a piece that fails is halved. */
const PIECE_POINTS = 2000;
const MIN_PIECE_POINTS = 16;
/** A pod's limits never change, so a step of Prometheus's own lookback sees them all. */
const LIMITS_STEP: Seconds = 300;
const PODS_PER_QUERY = 40;

/** Behind any prefix, and with or without `_total`. */
function namesPattern(names: string[]): string {
  return `(.+_)?(${[...new Set(names.map((name) => name.replace(/_total$/, '')))].join('|')})(_total)?`;
}

class Prometheus {
  readonly gatherer = new MetricsGatherer();
  readonly warnings = new Set<string>();

  constructor(readonly api: PrometheusApi) {}

  async gather(query: string, from: number, to: number, step: Seconds): Promise<void> {
    const points = Math.floor((to - from) / step) + 1;
    try {
      const text = await this.api.range(query, from, to, step);
      for (const warning of this.gatherer.add(text))
        this.warnings.add(this.api.server.withoutSecrets(warning));
    } catch (error) {
      const isTooMuch =
        error instanceof InputError &&
        /too many samples|maximum resolution|reply passes the limit/.test(error.message);
      if (!isTooMuch || points < 2 * MIN_PIECE_POINTS) throw error;
      const middle = from + Math.floor(points / 2) * step;
      await this.gather(query, from, middle - step, step);
      await this.gather(query, middle, to, step);
    }
  }
}

function piecesOf(from: number, to: number, step: Seconds): [number, number][] {
  const length = PIECE_POINTS * step;
  return Array.from({ length: Math.floor((to - from) / length) + 1 }, (_, index) => [
    from + index * length,
    Math.min(to, from + (index + 1) * length - step),
  ]);
}

/** A server that has no limits to give, or will not give them, does not spoil the rest. */
async function gatherLimits(prometheus: Prometheus, from: number, to: number, step: Seconds): Promise<void> {
  const pods = [...new Set(prometheus.gatherer.targets.flatMap(({ labels }) => podOf(labels) ?? []))];
  try {
    for (let first = 0; first < pods.length; first += PODS_PER_QUERY) {
      const pattern = pods
        .slice(first, first + PODS_PER_QUERY)
        .map((pod) => pod.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&'))
        .join('|');
      const query = `{__name__=~"${CONTAINER_METRIC_NAMES.join('|')}",pod=~${JSON.stringify(pattern)}}`;
      for (const piece of piecesOf(to - Math.floor((to - from) / step) * step, to, step))
        await prometheus.gather(query, ...piece, step);
    }
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    prometheus.warnings.add(`the containers' limits could not be read: ${error.message}`);
  }
}

export async function queryPrometheus(
  query: Query,
  { signal, onProgress }: Job,
): Promise<{ runs: Run[]; warnings: string[] }> {
  const { lastSeconds } = query;
  const matchers = matchersOf(query.selector);
  const prometheus = new Prometheus(new PrometheusApi(query, signal));
  const usual = Math.max(clamp(lastSeconds / POINTS.least, 1, USUAL_STEP), lastSeconds / POINTS.most);
  const step = query.stepSeconds ?? Math.ceil(usual);
  const to = Math.ceil(Date.now() / 1000);
  const from = to - Math.ceil(lastSeconds / step) * step;
  await prometheus.api.probe(to);

  const series = `{${[`__name__=~"${namesPattern(GO_METRIC_NAMES)}"`, matchers].filter(Boolean).join(',')}}`;
  const pieces = piecesOf(from, to, step);
  for (const [index, piece] of pieces.entries()) {
    onProgress?.({ done: index / pieces.length });
    await prometheus.gather(series, ...piece, step);
  }
  if (prometheus.gatherer.targets.length === 0)
    throw new InputError(
      `no Go program matches {${matchers}} in the last ${formatSeconds(lastSeconds)}; in Prometheus, the query go_info shows the labels that there are`,
    );
  await gatherLimits(prometheus, from, to, Math.max(step, LIMITS_STEP));
  const { runs, warnings } = prometheus.gatherer.finish('');
  return { runs, warnings: [...prometheus.warnings, ...warnings] };
}
