// Asks a Prometheus, or anything with its API, for the runtime's series over a range of time.
import { InputError } from '../../engine/base/errors';
import { formatSeconds } from '../../engine/base/format';
import { clamp } from '../../engine/base/maths';
import type { Seconds } from '../../engine/base/units';
import { podOf } from '../../engine/evidence/metrics/containers';
import { queryAnswer } from '../../engine/evidence/metrics/formats/query-answer';
import { MetricsGatherer } from '../../engine/evidence/metrics/gatherer';
import { CONTAINER_METRIC_NAMES, GO_METRIC_NAMES } from '../../engine/evidence/metrics/names';
import type { Run } from '../../engine/run/run';
import type { Header } from '../../preload/api';
import type { Job } from '../system/job';
import { Refused, Server } from './server';

export interface Query {
  url: string;
  /** Label matchers, with or without their braces. */
  selector: string;
  lastSeconds: Seconds;
  stepSeconds?: Seconds;
  timeoutSeconds?: Seconds;
  headers: Header[];
}

const AUTH_CURE = "set GCLAB_PROMETHEUS_TOKEN, or add --header 'Authorization: …'";
/** Most servers scrape this often, so a longer step could miss a peak. */
const USUAL_STEP: Seconds = 15;
const POINTS = { least: 240, most: 20_000 };
/** Prometheus refuses over 11,000 points a series. Fewer keep each reply small, and a piece that fails is halved. */
const PIECE_POINTS = 2000;
const MIN_PIECE_POINTS = 16;
const DEFAULT_TIMEOUT: Seconds = 30;
const PROBE_TIMEOUT: Seconds = 5;
/** A pod's limits never change, so a step of Prometheus's own lookback sees them all. */
const LIMITS_STEP: Seconds = 300;
const PODS_PER_QUERY = 40;

const MATCHER = String.raw`\s*(?:[A-Za-z_]\w*|"(?:[^"\\]|\\.)*")\s*(?:=~|!~|!=|=)\s*(?:"(?:[^"\\]|\\.)*"|'(?:[^'\\]|\\.)*'|\x60[^\x60]*\x60)\s*`;

function matchersOf(selector: string): string {
  const inner = selector
    .trim()
    .replace(/^\{([^]*)\}$/, '$1')
    .replace(/,\s*$/, '');
  if (!new RegExp(`^(?:${MATCHER}(?:,${MATCHER})*|\\s*)$`).test(inner) || /__name__/.test(inner))
    throw new InputError(
      `--selector: ${selector} is not a set of labels; write it like '{job="api"}', with the quotes, and with no metric's name`,
    );
  return inner.trim();
}

/** Behind any prefix, and with or without `_total`. */
function namesPattern(names: string[]): string {
  return `(.+_)?(${[...new Set(names.map((name) => name.replace(/_total$/, '')))].join('|')})(_total)?`;
}

function errorIn({ body }: Refused): string | undefined {
  try {
    const { error } = JSON.parse(body) as { error?: unknown };
    return typeof error === 'string' ? error : undefined;
  } catch {
    return undefined;
  }
}

class Prometheus {
  readonly gatherer = new MetricsGatherer();
  readonly warnings = new Set<string>();
  private readonly api: string;

  constructor(
    readonly server: Server,
    private readonly timeoutSeconds: Seconds | undefined,
    private readonly signal?: AbortSignal,
  ) {
    // People copy the address from the browser, or from a call of the API.
    this.api = `${server.url.pathname.replace(/\/(?:api\/v1(?:\/.*)?|graph|query)?\/?$/, '')}/api/v1/query_range`;
  }

  /** The answer to a question that costs nothing, so that a wrong address fails at once. */
  async probe(now: number): Promise<void> {
    await this.ask('vector(1)', now, now, 1, this.timeoutSeconds ?? PROBE_TIMEOUT);
  }

  async gather(query: string, from: number, to: number, step: Seconds): Promise<void> {
    const points = Math.floor((to - from) / step) + 1;
    try {
      const text = await this.ask(query, from, to, step, this.timeoutSeconds ?? DEFAULT_TIMEOUT);
      for (const warning of this.gatherer.add(text)) this.warnings.add(this.server.withoutSecrets(warning));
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

  private async ask(
    query: string,
    start: number,
    end: number,
    step: Seconds,
    timeoutSeconds: Seconds,
  ): Promise<string> {
    const { server, api, signal } = this;
    const parameters = new URLSearchParams({
      query,
      start: String(start),
      end: String(end),
      step: String(step),
    });
    const notPrometheus = `${server.url.origin}${api} is not Prometheus's API; give the address of Prometheus itself. For a Go program, use \`gclab watch\``;
    try {
      const text = (await server.get(`${api}?${parameters}`, { timeoutSeconds, signal })).toString();
      if (!queryAnswer.recognises(text.slice(0, 4096))) throw new InputError(notPrometheus);
      return text;
    } catch (error) {
      if (!(error instanceof Refused) || error.status === 401 || error.status === 403) throw error;
      const said = errorIn(error);
      throw new InputError(
        said
          ? `${error.message}: ${said}`
          : error.status === 404
            ? notPrometheus
            : `${error.message}; try again, or ask for a shorter range`,
      );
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
  const prometheus = new Prometheus(
    new Server(query.url, query.headers, AUTH_CURE),
    query.timeoutSeconds,
    signal,
  );
  const usual = Math.max(clamp(lastSeconds / POINTS.least, 1, USUAL_STEP), lastSeconds / POINTS.most);
  const step = query.stepSeconds ?? Math.ceil(usual);
  const to = Math.ceil(Date.now() / 1000);
  const from = to - Math.ceil(lastSeconds / step) * step;
  await prometheus.probe(to);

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
