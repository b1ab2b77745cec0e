import { InputError } from '../../base/errors';
import { maxOf, median } from '../../base/maths';
import { type Bytes, KiB, type Seconds } from '../../base/units';
import { highestOf, latestOf, type Metrics, riseOf, type Snapshot } from '../../run/metrics';
import { MODES } from '../../run/modes';
import type { Run } from '../../run/run';
import { DEFAULT_SETTINGS, resolveSettings } from '../../run/settings';
import { limitBehind } from '../inference';
import { type Evidence, exactly, type Observation, type RecordedChoice } from '../observation';
import { metricsCaveats, pastPeakFactor } from './caveats';
import { globalsOf, nonHeapOf, scannedStacksOf } from './live-heap';
import { type MarkCost, markCostOf, markingOf } from './marking';
import { collectorsOf } from './release';
import type { RateSource } from './spans';
import { type WorkedStretch, workOut } from './stretches';

/** The rate may be this many times more or less than the one that the program has now. Empirical. */
const RATE_DOUBT: Record<RateSource, number | null> = { series: 1, ring: 1.15, lifetime: 2, none: null };
/** With no rate, the program is taken to be so busy that GC has this share of the processors. */
const ASSUMED_GC_SHARE = 0.05;
const MIN_PERIOD: Seconds = 1e-4;
const MAX_ASSUMED_PERIOD: Seconds = 30;
const USUAL_PAUSE: Seconds = 1e-4;
/** The runtime's own goroutines and globals come to this in any program. */
const MIN_ROOTS = 128 * KiB;

function memoryIn(snapshots: Snapshot[]): Observation['memory'] {
  const totalBytes = highestOf(snapshots, 'memoryBytes');
  if (totalBytes === null) return null;
  const split = snapshots.flatMap((each) => {
    const [nonHeap, holes] = [
      nonHeapOf(each),
      Math.max(0, (each.inUseBytes ?? NaN) - (each.heapBytes ?? NaN)),
    ];
    return nonHeap !== null && holes >= 0 ? { fixed: Math.max(0, nonHeap - holes), holes } : [];
  });
  return split.length > 0
    ? {
        totalBytes,
        fixedBytes: maxOf(split, ({ fixed }) => fixed),
        holeBytes: median(split.map(({ holes }) => holes)),
      }
    : { totalBytes, fixedBytes: highestOf(snapshots, 'stackBytes') ?? 0, holeBytes: null };
}

function outsideIn(snapshots: Snapshot[]): Bytes | null {
  const both = snapshots.filter(({ rssBytes, memoryBytes }) => rssBytes !== null && memoryBytes !== null);
  return both.length > 0 ? maxOf(both, (each) => (each.rssBytes ?? 0) - (each.memoryBytes ?? 0)) : null;
}

function observationOf(stretch: WorkedStretch, cost: MarkCost, procs: number, pause: Seconds): Observation {
  const { span, markedBytes, goalBytes } = stretch;
  const assumed = Math.min(MAX_ASSUMED_PERIOD, (cost.cpuPerByte * markedBytes) / procs / ASSUMED_GC_SHARE);
  const period = Math.max(MIN_PERIOD, stretch.seconds === null ? assumed : stretch.seconds / stretch.cycles);
  const marking = markingOf(stretch, period, cost, procs);
  const [rss, outside] = [highestOf(span.snapshots, 'rssBytes', 'maxRssBytes'), outsideIn(span.snapshots)];
  const perCycle = stretch.allocatedBytes / stretch.cycles;
  const cycles = Math.max(1, stretch.cycles);
  return {
    endSeconds: stretch.endSeconds,
    cycles,
    trigger: stretch.trigger,
    procs,
    before: {
      seconds: period * cycles - marking.seconds,
      allocatedBytes: exactly(perCycle * cycles - marking.allocatedBytes.value),
    },
    marking,
    pauseCpu: Math.min(pause, period - marking.seconds) * procs,
    longestPauseSeconds: highestOf(span.snapshots, 'maxPauseSeconds') ?? 0,
    peakHeapBytes: exactly(markedBytes + perCycle),
    markedBytes: exactly(markedBytes),
    goal: stretch.isLimited ? { bytes: exactly(goalBytes), source: 'limit' } : null,
    stackBytes: exactly(Math.max(MIN_ROOTS, scannedStacksOf(span.typical).value)),
    globalsBytes: exactly(Math.max(MIN_ROOTS, globalsOf(span.typical))),
    rssBytes: rss === null ? null : exactly(rss),
    outsideBytes: outside === null ? null : exactly(outside),
    memory: memoryIn(span.snapshots),
  };
}

function whyNoStretch({ name }: Run, { snapshots }: Metrics): string {
  return latestOf(snapshots, 'cycles') === 0
    ? `"${name}" has had no cycle yet, so its live heap is not known. Look again once it has been under load`
    : `"${name}" has neither the heap goal nor the live heap, so nothing can be predicted. Add NextGC, go_memstats_next_gc_bytes or go_gc_heap_live_bytes`;
}

export function observeMetrics(run: Run, metrics: Metrics, told: RecordedChoice): Evidence {
  const { snapshots } = metrics;
  const collector = told.collector ?? run.settings.collector ?? collectorsOf(metrics)[0];
  const hasLimit = MODES[collector].limitHeadroom !== null;
  const known = {
    collector,
    tracedGogc: run.trace?.inferredGogc,
    gogc: told.gogc ?? run.settings.gogc,
    gomemlimit: told.gomemlimit ?? (hasLimit ? run.settings.gomemlimit : 'off'),
  };
  const worked = workOut(metrics, known);
  const { stretches, source } = worked;
  if (stretches.length === 0) throw new InputError(whyNoStretch(run, metrics));

  const procs = run.settings.gomaxprocs ?? DEFAULT_SETTINGS.gomaxprocs;
  const limited = stretches.findLast(({ isLimited }) => isLimited);
  const gomemlimit = known.gomemlimit ?? (limited ? limitBehind(limited.goalBytes, 0) : 'off');
  const cost = markCostOf(metrics, run.cycles, stretches, procs);
  const pause = (riseOf(snapshots, 'pauseSeconds') ?? 0) / (riseOf(snapshots, 'cycles') ?? 0);
  const factor = (end: 'low' | 'high'): number =>
    median(
      stretches.map(
        ({ marked, markedBytes }) => Math.max(MIN_ROOTS, marked[end]) / Math.max(MIN_ROOTS, markedBytes),
      ),
    );
  // The first and last snapshots lie outside every stretch.
  const key = latestOf(snapshots, 'liveBytes') === null ? 'goalBytes' : 'liveBytes';
  const alike = snapshots.filter(({ gogc }) => gogc === run.settings.gogc);
  const highestOverTypical =
    (highestOf(alike, key) ?? 0) /
    (highestOf(
      stretches.map(({ span }) => span.typical),
      key,
    ) ?? Infinity);
  return {
    name: run.name,
    settings: resolveSettings({
      collector,
      gogc: worked.gogc,
      gomemlimit,
      gomaxprocs: procs,
      cpuQuota: run.settings.cpuQuota,
    }),
    limitIsKnown: known.gomemlimit !== null,
    fromProcessStart: false,
    observations: stretches.map((each) =>
      observationOf(each, cost, procs, pause > 0 && pause < Infinity ? pause : USUAL_PAUSE),
    ),
    caveats: metricsCaveats(run, metrics, known, worked),
    averaged: {
      doubt: { live: [factor('low'), factor('high')], gcCpu: cost.doubt, rate: RATE_DOUBT[source] },
      peakLiveFactor: Math.max(
        factor('high') * Math.max(1, highestOverTypical),
        pastPeakFactor(metrics, stretches),
      ),
      isSeries: source === 'series',
      container: metrics.container,
    },
  };
}
