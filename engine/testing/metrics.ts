import { readFileSync } from 'node:fs';
import { MiB } from '../base/units';
import { MetricsGatherer } from '../evidence/metrics/gatherer';

type Figures = Record<string, number>;

export const START = 1_800_000_000;

/** What client_golang would show of a level service, so many seconds after its start. */
export function serviceAt(
  seconds: number,
  {
    live = 100 * MiB,
    gogc = 100,
    goal = live * (1 + gogc / 100),
    rate = 20 * MiB,
    start = START,
    ...more
  }: Partial<Figures> = {},
): Figures {
  const period = Math.min(120, ((goal - live) * 0.92) / rate);
  const cycles = Math.floor(seconds / period);
  const heap = Math.round(live + (seconds - cycles * period) * rate);
  const [pages, beside] = [Math.round(goal * 1.05), 12 * MiB];
  const figures = {
    go_gc_duration_seconds_count: cycles,
    go_gc_duration_seconds_sum: cycles * 2e-4,
    go_gc_gogc_percent: gogc,
    go_gc_gomemlimit_bytes: 2 ** 63,
    go_sched_gomaxprocs_threads: 4,
    go_memstats_alloc_bytes_total: Math.round(live + seconds * rate),
    go_memstats_heap_alloc_bytes: heap,
    go_memstats_heap_inuse_bytes: heap + 2 * MiB,
    go_memstats_heap_idle_bytes: pages - heap - 2 * MiB,
    go_memstats_heap_released_bytes: 0,
    go_memstats_stack_inuse_bytes: MiB,
    go_memstats_sys_bytes: pages + beside,
    go_memstats_next_gc_bytes: Math.round(goal),
    go_memstats_last_gc_time_seconds: start + cycles * period,
    process_start_time_seconds: start,
    process_resident_memory_bytes: pages + beside + 20 * MiB,
    ...more,
  };
  return Object.fromEntries(Object.entries(figures).filter(([, value]) => value !== undefined));
}

export const UNNAMED_SETTINGS = { go_gc_gogc_percent: undefined, go_gc_gomemlimit_bytes: undefined };

export function scrapeText(figures: Figures): string {
  return Object.entries(figures)
    .map(([name, value]) => `${name} ${value}\n`)
    .join('');
}

/** The series of a range query, for one target that was scraped at these seconds after START. */
export function seriesOf(
  labels: Record<string, string>,
  times: number[],
  figuresAt: (seconds: number) => Figures,
): object[] {
  const all = times.map(figuresAt);
  return Object.keys(all[0]).map((name) => ({
    metric: { __name__: name, ...labels },
    values: times.map((seconds, index) => [START + seconds, String(all[index][name])]),
  }));
}

export function rangeText(...result: object[][]): string {
  return JSON.stringify({ status: 'success', data: { resultType: 'matrix', result: result.flat() } });
}

export function every(step: number, from: number, to: number): number[] {
  return Array.from({ length: Math.floor((to - from) / step) + 1 }, (_, index) => from + index * step);
}

export function readMetrics(...pages: string[]) {
  const gatherer = new MetricsGatherer();
  const early = pages.flatMap((page) => gatherer.add(page));
  const { runs, warnings } = gatherer.finish('metrics');
  return { runs, run: runs[0], warnings: [...early, ...warnings] };
}

/** Ten minutes of one pod. */
export function seriesRun(
  options: Partial<Figures> | ((seconds: number) => Partial<Figures>) = {},
  times = every(15, 600, 1200),
) {
  return readMetrics(
    rangeText(
      seriesOf({}, times, (seconds) =>
        serviceAt(seconds, typeof options === 'function' ? options(seconds) : options),
      ),
    ),
  ).run;
}

/** A page that a real service served. */
export function recorded(name: string): string {
  return readFileSync(`bench/truth/policy-1.26-2p/${name}`, 'utf8');
}

export function lastSnapshot(text: string) {
  return readMetrics(text).run.metrics?.snapshots.at(-1);
}
