// Random programs whose truth is known, and the evidence of each kind that they would leave.
import fc from 'fast-check';
import { MiB } from '../base/units';
import type { FitOptions } from '../predict/from-run';
import { endSeconds } from '../run/cycle';
import type { Run } from '../run/run';
import { flow, logOf, steady } from '.';
import { rangeText, readMetrics, scrapeText, seriesOf, START } from './metrics';

export const EVIDENCE_KINDS = ['a log', 'five lines', 'a series', 'a scrape', 'figures'] as const;
/** Each program runs for about this many cycles at its own settings. */
const CYCLES = 40;

export const programs = fc.record({
  liveMiB: fc.integer({ min: 24, max: 2000 }),
  /** How long it takes to allocate as much as is live. */
  turnoverSeconds: fc.constantFrom(0.25, 0.5, 1, 3, 10),
  size: fc.constantFrom(64, 256, 2048),
  gogc: fc.constantFrom(50, 100, 100, 200, 400),
  gomaxprocs: fc.constantFrom(2, 4, 16),
  goroutines: fc.constantFrom(8, 200, 5000),
  /** These two are shares of the live heap. */
  holes: fc.constantFrom(0, 0, 0.3, 1),
  outside: fc.constantFrom(0.05, 0.2, 1.5),
});

export function workloadOf(program, load = 1): string {
  const { liveMiB, turnoverSeconds, size, gogc, gomaxprocs, goroutines, holes, outside } = program;
  return steady({
    live: `${liveMiB * load}MiB`,
    rate: `${(liveMiB * load) / turnoverSeconds}MiB/s`,
    size,
    phase: { duration: `${(CYCLES * turnoverSeconds * gogc) / 100}s` },
    top: {
      gogc,
      gomaxprocs,
      goroutines: Math.ceil(goroutines * load),
      holes: `${holes * liveMiB * load}MiB`,
      outsideMemory: `${outside * liveMiB}MiB`,
    },
  });
}

/** What client_golang would show at one of a run's samples. */
function figuresAt({ cycles, samples, settings }: Run, seconds: number) {
  const { heapBytes, memoryBytes, ledger } = samples.find((sample) => sample.seconds === seconds);
  const done = cycles.filter((cycle) => endSeconds(cycle) <= seconds);
  const last = done.at(-1);
  const objects = ledger.liveBytes + ledger.garbageBytes;
  const freed = done.reduce((sum, cycle) => sum + cycle.heapEndBytes - cycle.liveBytes, 0);
  return {
    go_gc_duration_seconds_count: done.length,
    go_gc_gogc_percent: settings.gogc,
    go_gc_gomemlimit_bytes: 2 ** 63,
    go_sched_gomaxprocs_threads: settings.gomaxprocs,
    go_memstats_alloc_bytes_total: freed + heapBytes,
    go_memstats_heap_alloc_bytes: objects,
    go_memstats_heap_inuse_bytes: objects + ledger.holeBytes,
    go_memstats_heap_idle_bytes: ledger.freeBytes,
    go_memstats_heap_released_bytes: 0,
    go_memstats_stack_inuse_bytes: ledger.stackBytes,
    go_memstats_sys_bytes: memoryBytes,
    go_memstats_next_gc_bytes:
      last.liveBytes + ((last.liveBytes + last.rootBytes) * Number(settings.gogc)) / 100,
    go_memstats_last_gc_time_seconds: START + endSeconds(last),
    process_start_time_seconds: START,
    process_resident_memory_bytes: memoryBytes + ledger.outsideBytes,
  };
}

/** The program's own run, with one kind of evidence of it and all that its owner could add. */
export function evidenceOf(
  program,
  kind: (typeof EVIDENCE_KINDS)[number],
): { truth: Run; run: Run | null; options: FitOptions } {
  const truth = flow(workloadOf(program));
  const { cycles, samples, summary } = truth;
  const dashboard = { rssBytes: summary.peakRssBytes };
  const times = [...new Set(samples.map(({ seconds }) => seconds))].filter(
    (seconds, index) => seconds > endSeconds(cycles[2]) && index % 7 === 0,
  );
  if (kind === 'a log') return { truth, run: logOf(cycles.slice(1)), options: { dashboard } };
  if (kind === 'five lines') return { truth, run: logOf(cycles.slice(15, 20)), options: { dashboard } };
  if (kind === 'a scrape')
    return { truth, run: readMetrics(scrapeText(figuresAt(truth, times.at(-1)))).run, options: {} };
  if (kind === 'a series')
    return {
      truth,
      run: readMetrics(rangeText(seriesOf({}, times, (seconds) => figuresAt(truth, seconds)))).run,
      options: {},
    };
  const figures = {
    ...dashboard,
    liveBytes: Math.max(MiB, summary.peakLiveBytes),
    cyclesPerMinute: (60 * summary.cycles) / summary.wallSeconds,
    gcCpuShare: summary.gcCpuShare,
  };
  return {
    truth,
    run: null,
    options: {
      dashboard: figures,
      recorded: { gogc: program.gogc },
      machine: { gomaxprocs: program.gomaxprocs },
    },
  };
}
