// Samples a running program. Every request is a GET of a page that changes nothing, and none forces a cycle.
import { setTimeout as sleep } from 'node:timers/promises';
import { InputError } from '../../engine/base/errors';
import { formatSeconds, listed, plural } from '../../engine/base/format';
import { LIMITS } from '../../engine/base/limits';
import { clamp } from '../../engine/base/maths';
import type { Seconds } from '../../engine/base/units';
import { MetricsGatherer } from '../../engine/evidence/metrics/gatherer';
import { minorVersionOf } from '../../engine/evidence/metrics/release';
import { packRun } from '../../engine/run/pack';
import type { Run } from '../../engine/run/run';
import type { Params } from '../../preload/api';
import type { Job } from '../system/job';
import { type Endpoints, findEndpoints } from './endpoints';
import { Server } from './server';

/** A page as it came, and when it was asked for, in Unix seconds. */
export interface Taken {
  bytes: Uint8Array;
  at: number;
}

export interface Watched {
  runs: Run[];
  trace: Taken | null;
  /** From the start and from the end, as far as they could be had. */
  profiles: Taken[];
  warnings: string[];
}

const DEFAULT_DURATION: Seconds = 30;
const DEFAULT_TIMEOUT: Seconds = 5;
const TRACE_SECONDS = 5;
const FIRST_TRACED_GO = 22;
/** expvar stops the world to read MemStats. Beside /metrics it adds only the dates of cycles, which keep. */
const VARS_EVERY = 5;
/** A text heap profile costs the program far more than metrics do. */
const HEAP_PAGE_INTERVAL: Seconds = 3;
/** A long watch takes about this many samples. */
const USUAL_SAMPLES = 3600;
/** Drawing a long watch again takes no more than this share of the time. */
const MAX_REDRAW_SHARE = 0.05;
/** The pacer starts a cycle at about this share of the goal. */
const TRIGGER_SHARE = 0.85;

function now(): number {
  return Date.now() / 1000;
}

/** Whether a trace that began now would have a cycle in its middle, or sooner. */
function cycleIsNear(run: Run | undefined, traceSeconds: Seconds): boolean {
  const [last, { allocatedBytes, wallSeconds }] = [run?.metrics?.snapshots.at(-1), run?.summary ?? {}];
  if (!last?.goalBytes || !allocatedBytes || !wallSeconds || run?.metrics?.snapshots.length === 1)
    return false;
  return (
    (last.heapBytes ?? 0) + (allocatedBytes / wallSeconds) * (traceSeconds / 2) >=
    last.goalBytes * TRIGGER_SHARE
  );
}

class Watch {
  private readonly gatherer = new MetricsGatherer();
  private readonly warnings: Set<string>;
  private readonly failures: string[] = [];
  private readonly duration: Seconds;
  private readonly interval: Seconds;
  private readonly traceSeconds: Seconds;
  private readonly profiles: Taken[] = [];
  private rounds = 0;

  constructor(
    private readonly server: Server,
    private readonly found: Endpoints,
    private readonly params: Params<'watch'>,
    private readonly job: Job,
  ) {
    this.warnings = new Set(found.warnings);
    this.duration = params.durationSeconds ?? DEFAULT_DURATION;
    const usual = (found.metrics ?? found.vars) ? 1 : HEAP_PAGE_INTERVAL;
    this.interval =
      params.intervalSeconds ?? Math.max(Math.min(usual, this.duration / 4), this.duration / USUAL_SAMPLES);
    const wantsTrace = found.pprof !== null && params.trace !== false;
    const isTooOld = minorVersionOf(found.goVersion) < FIRST_TRACED_GO;
    if (wantsTrace && isTooOld)
      this.warnings.add(`no trace was taken, since GC Lab reads those of Go 1.${FIRST_TRACED_GO} and later`);
    this.traceSeconds = wantsTrace && !isTooOld ? clamp(Math.floor(this.duration / 2), 1, TRACE_SECONDS) : 0;
  }

  private get takesProfile(): boolean {
    return this.found.pprof !== null && this.params.profile !== false;
  }

  /** The pages that give a snapshot. The text heap profile ends with a MemStats. */
  private get pages(): string[] {
    const { metrics, vars, pprof } = this.found;
    const pages = [metrics, vars].filter((page) => page !== null);
    return pages.length > 0 ? pages : [`${pprof}heap?debug=1`];
  }

  get plan(): string {
    const { pprof } = this.found;
    const asks = [
      ...this.pages.map(
        (page, index) =>
          `${page.replace(/\?(?!debug=1$).*/, '')} every ${formatSeconds(this.interval * (index > 0 ? VARS_EVERY : 1))}`,
      ),
      this.traceSeconds > 0 && `${pprof}trace?seconds=${this.traceSeconds} once`,
      this.takesProfile && `${pprof}allocs twice`,
    ].filter((ask) => ask !== false);
    return `Watching ${this.server.url.host} for ${formatSeconds(this.duration)}. It reads ${listed(asks)}, and forces no cycle`;
  }

  async run(): Promise<Watched> {
    const { signal, onProgress } = this.job;
    const start = now();
    const end = start + this.duration;
    let tracing: Promise<Taken | null> | null = null;
    let [shown, redrawAt]: [Run | undefined, number] = [undefined, 0];
    const firstProfile = this.takeProfile();
    while (!signal?.aborted) {
      await this.sample();
      const before = now();
      if (before >= redrawAt && this.gatherer.targets.length > 0) {
        shown = this.gatherer.finish(this.server.url.host).runs.at(-1);
        onProgress?.({ done: Math.min(1, (before - start) / this.duration), run: shown && packRun(shown) });
        redrawAt = before + (now() - before) / MAX_REDRAW_SHARE;
      }
      const isLastChance = now() + this.interval + this.traceSeconds >= end;
      if (this.traceSeconds > 0 && (isLastChance || cycleIsNear(shown, this.traceSeconds)))
        tracing ??= this.takeTrace();
      if (before >= end) break;
      const next = Math.min(end, start + (Math.floor((now() - start) / this.interval) + 1) * this.interval);
      await sleep(Math.max(0, next - now()) * 1000 + 1, undefined, { signal }).catch(() => undefined);
    }
    await firstProfile;
    const [trace] = await Promise.all([tracing, this.takeProfile()]);
    if (this.gatherer.targets.length === 0) {
      signal?.throwIfAborted();
      throw new InputError(this.failures.at(-1) ?? `${this.server.url.host} gave no snapshot of its heap`);
    }
    if (this.failures.length > 0)
      this.warnings.add(
        `${plural(this.failures.length, 'request')} for a snapshot failed, and the rest are kept. The last: ${this.failures.at(-1)}`,
      );
    const { runs, warnings } = this.gatherer.finish(this.server.url.host);
    return { runs, trace, profiles: this.profiles, warnings: [...this.warnings, ...warnings] };
  }

  /** A failure is only reported, since the program may be restarting. */
  private async attempt(work: () => Promise<void>, report: (message: string) => unknown): Promise<void> {
    try {
      await work();
    } catch (error) {
      if (this.job.signal?.aborted) return;
      if (!(error instanceof InputError)) throw error;
      report(error.message);
    }
  }

  private get(
    path: string,
    moreSeconds = 0,
    options: { maxBytes?: number; onChunk?: (chunk: Uint8Array) => void } = {},
  ): Promise<Buffer> {
    const timeoutSeconds = (this.params.timeoutSeconds ?? DEFAULT_TIMEOUT) + moreSeconds;
    return this.server.get(path, { timeoutSeconds, signal: this.job.signal, ...options });
  }

  private async sample(): Promise<void> {
    const [main, beside] = this.pages;
    const withBeside = this.rounds++ % VARS_EVERY === 0;
    await this.attempt(
      async () => {
        const asked = now();
        const text = (await this.get(main)).toString();
        for (const warning of this.gatherer.add(text, (asked + now()) / 2)) this.warnings.add(warning);
        if (beside && withBeside) this.gatherer.addBeside((await this.get(beside)).toString());
      },
      (message) => this.failures.push(message),
    );
  }

  private async takeProfile(): Promise<void> {
    if (!this.takesProfile || this.job.signal?.aborted) return;
    const at = now();
    await this.attempt(
      async () =>
        void this.profiles.push({ at, bytes: await this.get(`${this.found.pprof}allocs`, DEFAULT_TIMEOUT) }),
      (message) => this.warnings.add(`an allocation profile could not be taken: ${message}`),
    );
  }

  /** What came of a trace that is cut off is kept. */
  private async takeTrace(): Promise<Taken | null> {
    const [at, chunks]: [number, Uint8Array[]] = [now(), []];
    const options = {
      maxBytes: LIMITS.watchedTraceBytes,
      onChunk: (chunk: Uint8Array) => void chunks.push(chunk),
    };
    await this.attempt(
      async () =>
        void (await this.get(
          `${this.found.pprof}trace?seconds=${this.traceSeconds}`,
          this.traceSeconds,
          options,
        )),
      (message) => this.warnings.add(`the trace could not be taken whole: ${message}`),
    );
    return chunks.length > 0 ? { at, bytes: Buffer.concat(chunks) } : null;
  }
}

export async function watch(params: Params<'watch'>, job: Job): Promise<Watched> {
  const server = new Server(
    params.url,
    params.headers ?? [],
    "give them as user:password@ in the address, or as a header such as 'Authorization: Bearer …'",
  );
  const found = await findEndpoints(server, {
    timeoutSeconds: params.timeoutSeconds ?? DEFAULT_TIMEOUT,
    signal: job.signal,
  });
  const watching = new Watch(server, found, params, job);
  job.onProgress?.({ done: 0, step: watching.plan });
  return watching.run();
}
