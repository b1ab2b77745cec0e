// Metrics have samples where other runs have cycles, so their charts draw what was sampled.
import { formatBytes } from '../../base/format';
import { maxOf, median } from '../../base/maths';
import type { Bytes, Range } from '../../base/units';
import {
  type Counter,
  type Gauge,
  highestOf,
  latestOf,
  type Metrics,
  type Snapshot,
} from '../../run/metrics';
import type { Run } from '../../run/run';
import { bytesAxis, countAxis, durationAxis, shareAxis, timeAxis } from './axes';
import { heapLines } from './heap-lines';
import { looksOf } from './palette';
import { peakOf, RunSeries } from './series';
import type { ChartSpec, Layer, Point } from './spec';
import { Thinner } from './thin';

/** A line breaks where samples are this many times their usual interval apart. */
const GAP_INTERVALS = 8;
/** A bound this far above everything else would flatten the chart, so it is only named. */
export const BOUND_IN_VIEW = 2.5;
/** Cycles are counted over at least this many, since a count between two samples is off by up to one. */
const SMOOTHED_CYCLES = 4;

function lineOf(
  snapshots: Snapshot[],
  window: Range,
  valueOf: (snapshot: Snapshot) => number | null,
): Point[] {
  const line = new Thinner(window);
  const usual = median(snapshots.slice(1).map(({ seconds }, index) => seconds - snapshots[index].seconds));
  snapshots.forEach((snapshot, index) => {
    const [before, after] = [snapshots[index - 1] ?? snapshot, snapshots[index + 1] ?? snapshot];
    if (after.seconds < window[0] || before.seconds > window[1]) return;
    if (snapshot.seconds - before.seconds > usual * GAP_INTERVALS) line.add(snapshot.seconds, null);
    line.add(snapshot.seconds, valueOf(snapshot));
  });
  return line.finish();
}

/** A counter's rise each second, as steps that each rise by at least `least`. */
function rateOf(snapshots: Snapshot[], key: Counter, times: number, least = 0): Point[] {
  const known = snapshots.filter((snapshot) => snapshot[key] !== null);
  const edges = known.slice(0, 1);
  known.forEach((to, index) => {
    const from = edges[edges.length - 1];
    if (to.seconds <= from.seconds) return;
    if ((to[key] ?? 0) - (from[key] ?? 0) >= least) edges.push(to);
    // What is left at the end joins the last step.
    else if (index === known.length - 1) edges.splice(Math.max(1, edges.length - 1), 1, to);
  });
  return edges.slice(1).flatMap((to, index) => {
    const from = edges[index];
    const y = (Math.max(0, (to[key] ?? 0) - (from[key] ?? 0)) * times) / (to.seconds - from.seconds);
    return [
      { x: from.seconds, y },
      { x: to.seconds, y },
    ];
  });
}

/** GOMEMLIMIT and the container, as lines across `x`. `top` is how high the chart must reach to show them. */
export function boundLayers(run: Run, x: Range, peak: Bytes): { layers: Layer[]; top: Bytes } {
  const { gomemlimit } = run.settings;
  const bounds = [
    {
      name: 'Limit',
      term: 'gomemlimit',
      dash: '10 3 2 3',
      bytes: typeof gomemlimit === 'number' ? gomemlimit : null,
    },
    {
      name: 'Container',
      term: 'peakRssBytes',
      dash: undefined,
      bytes: run.metrics?.container.memoryBytes ?? null,
    },
  ] as const;
  const shows = (bytes: Bytes | null): boolean => bytes !== null && bytes <= peak * BOUND_IN_VIEW;
  return {
    top:
      Math.max(
        peak,
        maxOf(bounds, ({ bytes }) => (shows(bytes) ? (bytes ?? 0) : 0)),
      ) * 1.02,
    layers: bounds.map(({ name, bytes, ...style }) => ({
      type: 'line',
      label: `${name} ${formatBytes(bytes)}${shows(bytes) ? '' : ' (above)'}`,
      colour: 'red',
      ...style,
      points: bytes === null ? [] : x.map((at) => ({ x: at, y: shows(bytes) ? bytes : null })),
    })),
  };
}

export function sampledHeapChart(run: Run, { snapshots }: Metrics, window: Range): ChartSpec {
  const gauge = (key: Gauge): Point[] => lineOf(snapshots, window, (snapshot) => snapshot[key]);
  const [heap, goal, memory, rss] = (['heapBytes', 'goalBytes', 'memoryBytes', 'rssBytes'] as const).map(
    gauge,
  );
  const isExact = highestOf(snapshots, 'liveBytes') !== null;
  const worked = new Map(run.samples.map(({ seconds, ledger }) => [seconds, ledger?.liveBytes || null]));
  const live = isExact
    ? gauge('liveBytes')
    : lineOf(snapshots, window, ({ seconds }) => worked.get(seconds) ?? null);
  const used = peakOf(window, heap, memory, rss, live);
  const bounds = boundLayers(
    run,
    window,
    Math.max(used, Math.min(peakOf(window, goal), used * BOUND_IN_VIEW || Infinity)),
  );
  const [{ colour }] = looksOf([run.id]);
  return {
    title: 'Heap',
    term: 'heap',
    x: timeAxis(window),
    y: bytesAxis(bounds.top),
    layers: [
      { type: 'area', colour, opacity: 0.1, points: heap },
      { type: 'line', label: 'RSS', term: 'peakRssBytes', colour: 'slate', width: 2, points: rss },
      ...heapLines(colour, { memory, goal, heap, live }, isExact ? 'Live' : 'Live, estimated'),
      ...bounds.layers,
    ],
  };
}

/** Pauses where they are dated, and otherwise how often cycles ran. */
export function sampledCyclesChart(run: Run, { snapshots, cycleEnds }: Metrics, window: Range): ChartSpec {
  const x = timeAxis(window);
  if (cycleEnds.length > 0) {
    const stems = new Thinner(window, true);
    for (const { seconds, pauseSeconds } of cycleEnds)
      if (seconds >= window[0] && seconds <= window[1]) stems.add(seconds, pauseSeconds);
    const points = stems.finish();
    return {
      title: 'Pauses, both of each cycle together',
      term: 'pause',
      x,
      y: durationAxis(peakOf(window, points)),
      layers: [{ type: 'stems', colour: 'red', points }],
    };
  }
  const points = rateOf(snapshots, 'cycles', 60, SMOOTHED_CYCLES);
  const traced = new RunSeries(run, window).markPhases();
  const y = countAxis(peakOf(window, points), 2);
  return {
    title: 'Cycles a minute',
    term: 'cycle',
    x,
    y,
    emptyText: points.length > 0 ? undefined : 'These metrics do not count cycles.',
    layers: [
      { type: 'area', colour: 'red', opacity: 0.45, points },
      {
        type: 'boxes',
        label: 'Traced',
        term: 'mark',
        colour: 'slate',
        boxes: traced.map((phase) => ({ x: phase, y: y.domain })),
      },
    ],
  };
}

/** GC CPU where it is counted, and otherwise the allocation that causes it. */
export function sampledCostChart({ snapshots }: Metrics, window: Range): ChartSpec {
  const x = timeAxis(window);
  const procs = latestOf(snapshots, 'procs');
  // Go adds GC CPU up only as each cycle ends.
  const atCycles = snapshots.filter(
    (each, index) => index === 0 || each.gcCpuSeconds !== snapshots[index - 1].gcCpuSeconds,
  );
  const cpu = procs ? rateOf(atCycles, 'gcCpuSeconds', 1 / procs) : [];
  if (cpu.length > 0)
    return {
      title: 'GC CPU',
      term: 'gcCpu',
      x,
      y: shareAxis(peakOf(window, cpu)),
      layers: [{ type: 'area', colour: 'blue', points: cpu }],
    };
  const points = rateOf(snapshots, 'allocatedBytes', 1);
  return {
    title: 'Allocated each second',
    term: 'rate',
    x,
    y: bytesAxis(peakOf(window, points), 2),
    emptyText: points.length > 0 ? undefined : 'These metrics do not count allocation.',
    layers: [{ type: 'area', colour: 'blue', opacity: 0.55, points }],
  };
}
