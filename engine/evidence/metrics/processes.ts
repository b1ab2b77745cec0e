// From a target's scrapes to its processes: a restart begins another.
import { LIMITS } from '../../base/limits';
import { clamp, median } from '../../base/maths';
import { recordOf } from '../../base/records';
import { type Bytes, TiB } from '../../base/units';
import type { Gogc, Gomemlimit } from '../../run/go-values';
import { COUNTERS, type Gauge, GAUGES, type Metrics, type Snapshot } from '../../run/metrics';
import { procsByMcache } from './release';
import type { Scrape, Target } from './scrape';

/** No limit is exported as 2^63, and with GOGC off the goal is near 2^64. No real size comes close. */
const BOUNDLESS: Bytes = 1024 * TiB;
/** The start time is worked out from the boot time, which moves a little when the clock is set. */
const START_JITTER_SECONDS = 5;
/** Snapshots that are this many times their usual interval apart have a gap between them. */
const GAP_INTERVALS = 4;
/** In the year 5138. */
const MAX_UNIX_SECONDS = 1e11;
const RISING = ['cycles', 'allocatedBytes', 'processCpuSeconds'] as const;
const MEASURES = [...COUNTERS, ...GAUGES];

function unixTime(at: number | undefined): number | undefined {
  return at && at < MAX_UNIX_SECONDS ? at : undefined;
}

function timeOf(scrape: Scrape): number | undefined {
  return unixTime(scrape.at) ?? unixTime(scrape.lastGcAt) ?? unixTime(scrape.startAt);
}

function inOrder(scrapes: Scrape[]): Scrape[] {
  const allDated = scrapes.every((scrape) => timeOf(scrape) !== undefined);
  const order = (a: Scrape, b: Scrape): number =>
    (timeOf(a) ?? 0) - (timeOf(b) ?? 0) || (a.allocatedBytes ?? 0) - (b.allocatedBytes ?? 0);
  return allDated ? scrapes.toSorted(order) : scrapes;
}

/** Being scraped makes a program allocate. So the same count twice is one sample, which Prometheus repeats for minutes. */
function isRepeat(scrape: Scrape, previous: Scrape): boolean {
  const isLively = scrape.allocatedBytes !== undefined && scrape.heapBytes !== undefined;
  return isLively && MEASURES.every((key) => scrape[key] === previous[key]);
}

/** `known` holds the last value so far of each figure that can show one. */
function isRestart(scrape: Scrape, known: Scrape): boolean {
  const moved = Math.abs((scrape.startAt ?? NaN) - (known.startAt ?? NaN)) > START_JITTER_SECONDS;
  const fell = RISING.some((key) => (scrape[key] ?? NaN) < (known[key] ?? NaN));
  // Two dumps of one process agree on when the cycles that both have ended.
  const last = known.cycleEnds?.at(-1);
  const again = scrape.cycleEnds?.find(({ n }) => n === last?.n);
  return moved || fell || (again !== undefined && again.at !== last?.at);
}

function splitAtRestarts(scrapes: Scrape[]): Scrape[][] {
  const processes: Scrape[][] = [];
  let known: Scrape = {};
  scrapes.forEach((scrape, index) => {
    if (index > 0 && isRepeat(scrape, scrapes[index - 1])) return;
    if (index === 0 || isRestart(scrape, known)) {
      processes.push([]);
      known = {};
    }
    processes[processes.length - 1].push(scrape);
    for (const key of RISING) known[key] = scrape[key] ?? known[key];
    known.startAt = scrape.startAt ?? known.startAt;
    known.cycleEnds = scrape.cycleEnds ?? known.cycleEnds;
  });
  return processes;
}

function gogcOf({ gogc }: Scrape): Gogc | null {
  if (gogc === undefined) return null;
  return gogc < 0 || gogc > LIMITS.gogc ? 'off' : Math.round(gogc);
}

function limitOf({ gomemlimit, gogc, otherMemoryBytes }: Scrape): Gomemlimit | null {
  // OpenTelemetry leaves the limit out when there is none.
  if (gomemlimit === undefined) return gogc !== undefined && otherMemoryBytes !== undefined ? 'off' : null;
  return gomemlimit >= BOUNDLESS ? 'off' : Math.round(gomemlimit);
}

/** Copies of one object share their shape, which keeps a long series compact. */
const BLANK: Snapshot = {
  seconds: 0,
  ...recordOf(['lastGcSeconds', 'gogc', 'gomemlimit', ...MEASURES], () => null),
};
/** Each of these is 0 where it is not known. */
const NEVER_ZERO: Gauge[] = ['liveBytes', 'goalBytes', 'rssBytes', 'maxRssBytes'];

function size(bytes = NaN): number | null {
  return bytes >= 0 && bytes < BOUNDLESS ? bytes : null;
}

function snapshotOf(scrape: Scrape, origin: number): Snapshot {
  const { sysBytes = NaN, releasedBytes = NaN, stackBytes = NaN, otherMemoryBytes = NaN, procs } = scrape;
  const [snapshot, lastGcAt] = [{ ...BLANK }, unixTime(scrape.lastGcAt)];
  for (const key of COUNTERS) snapshot[key] = scrape[key] ?? null;
  for (const key of GAUGES) snapshot[key] = size(scrape[key]);
  for (const key of NEVER_ZERO) snapshot[key] ||= null;
  snapshot.seconds = Math.max(0, (timeOf(scrape) ?? origin) - origin);
  snapshot.lastGcSeconds = lastGcAt ? lastGcAt - origin : null;
  snapshot.gogc = gogcOf(scrape);
  snapshot.gomemlimit = limitOf(scrape);
  snapshot.memoryBytes = size(sysBytes - releasedBytes) ?? size(stackBytes + otherMemoryBytes);
  snapshot.procs = procs ? clamp(Math.round(procs), 1, LIMITS.gomaxprocs) : procsByMcache(scrape);
  // client_golang stopped filling this in, and leaves it 0.
  snapshot.gcCpuFraction = (scrape.gcCpuFraction ?? 0) <= 1 ? scrape.gcCpuFraction || null : null;
  return snapshot;
}

export interface Process {
  target: Target;
  /** Counting from 1, among the target's. */
  number: number;
  scrapes: Scrape[];
  metrics: Omit<Metrics, 'processes' | 'goVersion'>;
}

function processOf(target: Target, scrapes: Scrape[], index: number): Process {
  const [first] = scrapes;
  const ends = new Map(
    scrapes.flatMap(({ cycleEnds = [] }) => cycleEnds.map((end) => [end.n, end] as const)),
  );
  const cycleEnds = [...ends.values()].filter(({ at }) => unixTime(at)).sort((a, b) => a.n - b.n);
  // A process has its first cycle soon after it starts.
  const startAt = unixTime(scrapes.find((scrape) => scrape.startAt)?.startAt) ?? unixTime(ends.get(1)?.at);
  const origin =
    scrapes.length > 1
      ? scrapes.map(timeOf).find(Boolean)
      : (startAt ?? cycleEnds.at(0)?.at ?? timeOf(first));
  const zero = origin ?? 0;
  return {
    target,
    number: index + 1,
    scrapes,
    metrics: {
      originSeconds: origin ?? null,
      startSeconds: startAt ? startAt - zero : null,
      isTimed: scrapes.every(({ at }) => unixTime(at)),
      container: target.container,
      snapshots: scrapes.map((scrape) => snapshotOf(scrape, zero)),
      cycleEnds: cycleEnds.map(({ n, at, pauseSeconds }) => ({ n, seconds: at - zero, pauseSeconds })),
    },
  };
}

export function processesOf(target: Target): Process[] {
  return splitAtRestarts(inOrder(target.scrapes)).map((scrapes, index) => processOf(target, scrapes, index));
}

/** The length of each stretch in which a series has no samples. */
export function gapsIn(snapshots: Snapshot[]): number[] {
  const intervals = snapshots.slice(1).map(({ seconds }, index) => seconds - snapshots[index].seconds);
  const usual = median(intervals);
  return usual > 0 ? intervals.filter((interval) => interval > usual * GAP_INTERVALS) : [];
}
