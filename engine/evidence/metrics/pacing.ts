// How much a cycle allocates tells how far the goal is above the live heap. That gives GOGC where metrics do not.
import { maxOf, median, sumOf } from '../../base/maths';
import type { Seconds, Share } from '../../base/units';
import { type Metrics, riseOf, type Snapshot } from '../../run/metrics';
import { PERIODIC_SECONDS } from '../../runtime/collector/triggers';
import { HEAP_MINIMUM } from '../../runtime/pacer/pacing';
import { USUAL_GOGC } from '../inference';
import { DEFAULT_GOGC, goalByGogc, type PerCycle, ROOM_USED } from './live-heap';
import type { Span } from './spans';

/** Fewer cycles than these do not show how much a cycle allocates: in a series, and with a start-up among them. */
export const TELLING_CYCLES = { series: 4, lifetime: 100 };
/** A GOGC that is worked out from allocation is taken for the default within this ratio. Empirical. */
const NEAR_DEFAULT = 1.4;
/** Less room than this GOGC gives is far more often a limit's doing. */
const LEAST_LIKELY_GOGC = 20;

export function periodOf({ seconds, cycles }: Span): Seconds | null {
  return seconds !== null && cycles ? seconds / cycles : null;
}

/** The timer started few of its cycles, if any. */
function isBusy(span: Span): boolean {
  return (periodOf(span) ?? 0) < PERIODIC_SECONDS / 2;
}

export function isMostlyForced({ snapshots }: Metrics): boolean {
  return (riseOf(snapshots, 'forcedCycles') ?? 0) > (riseOf(snapshots, 'cycles') ?? Infinity) / 2;
}

/** Over those of a series' spans that show it. */
export function seenPerCycle(spans: Span[], leastCycles = TELLING_CYCLES.series): PerCycle | null {
  const telling = spans.filter(
    (span) => span.cycles && span.allocatedBytes && span.typical.goalBytes && isBusy(span),
  );
  if (sumOf(telling, ({ cycles }) => cycles ?? 0) < leastCycles) return null;
  const goals = sumOf(telling, ({ cycles, typical }) => (cycles ?? 0) * (typical.goalBytes ?? 0));
  return { share: sumOf(telling, ({ allocatedBytes }) => allocatedBytes ?? 0) / goals, isSeen: true };
}

export function lifetimePerCycle({ allocatedBytes, cycles, goalBytes }: Snapshot): PerCycle | null {
  return allocatedBytes && cycles && goalBytes
    ? { share: allocatedBytes / cycles / goalBytes, isSeen: false }
    : null;
}

function bestUsual(miss: (gogc: number) => number): number {
  return USUAL_GOGC.reduce((best, gogc) => (miss(gogc) < miss(best) ? gogc : best));
}

function distance(a: number, b: number): number {
  return Math.abs(Math.log(a / b));
}

function gogcByRoom(share: Share): number | null {
  const room = share / ROOM_USED;
  const gogc = (100 * room) / (1 - room);
  if (room >= 1 || gogc < LEAST_LIKELY_GOGC) return null;
  return distance(gogc, DEFAULT_GOGC) < Math.log(NEAR_DEFAULT)
    ? DEFAULT_GOGC
    : bestUsual((usual) => distance(usual, gogc));
}

/** The live heap is no more than the heap, so a heap that is far under its goal rules a low GOGC out. */
function leastGogc({ goalBytes: goal, heapBytes: heap, stackBytes }: Snapshot): number {
  if (!goal || !heap) return 0;
  const mostRoots = (stackBytes ?? 0) + HEAP_MINIMUM / 4;
  // Go 1.13 and before set the goal a little above the heap minimum.
  return 100 * Math.min((0.9 * goal) / HEAP_MINIMUM, (goal - heap) / (heap + mostRoots));
}

/** Null if nothing speaks for or against the default. */
export function inferGogc(
  metrics: Metrics,
  spans: Span[],
  perCycle: PerCycle | null,
  countsRoots: boolean,
): number | null {
  const exact = spans
    .map(({ typical }) => typical)
    .filter(({ goalBytes, liveBytes }) => goalBytes && liveBytes);
  if (exact.length > 0)
    return bestUsual((gogc) =>
      median(
        exact.map((each) =>
          distance(goalByGogc(each, each.liveBytes ?? 0, { gogc, countsRoots }), each.goalBytes ?? 1),
        ),
      ),
    );
  const last = spans[spans.length - 1];
  const tells = perCycle?.isSeen || (isBusy(last) && (last.typical.cycles ?? 0) >= TELLING_CYCLES.lifetime);
  const guess = perCycle && tells && !isMostlyForced(metrics) ? gogcByRoom(perCycle.share) : null;
  const least = maxOf(metrics.snapshots, leastGogc);
  if (least <= (guess ?? DEFAULT_GOGC)) return guess;
  return USUAL_GOGC.toSorted((a, b) => a - b).find((gogc) => gogc >= least) ?? null;
}
