import { bisect } from '../base/maths';
import { type Bytes, MiB, TiB } from '../base/units';
import type { Gogc } from '../run/go-values';
import { MODES } from '../run/modes';
import type { Budget } from './budget';
import { failureOf, safeLimit, type Trial, type Trials, wholeMiB } from './trials';

/** From the most cautious. Off is tried only under a limit. */
const GOGC_LADDER = [
  10, 25, 35, 50, 65, 80, 100, 125, 150, 200, 250, 300, 400, 500, 600, 800, 1000, 1500, 2000, 3000, 5000,
  10000,
];
/** A setting is nearly as good as the best within this share of its figure, or this share of all the processors. */
export const NEARLY = 0.05;
const NEGLIGIBLE_CPU = 0.0002;
const MAX_GROWTH = 1000;

export function hasLimit(trials: Trials): boolean {
  return MODES[trials.today.collector].limitHeadroom !== null;
}

function cpuOf({ plain }: Trial): number {
  return plain.summary?.gcCpuShare ?? 0;
}

function memoryOf({ stressed }: Trial): Bytes {
  return stressed.summary?.peakMemoryBytes ?? Infinity;
}

/** The least value, to about a percent, that passes a test which stays true once it is. Null if `high` fails. */
function leastPassing(low: number, high: number, passes: (value: number) => boolean): number | null {
  if (!passes(high)) return null;
  const steps = Math.ceil(Math.log2(Math.log(high / low) / 0.01));
  return Math.exp(bisect(Math.log(low), Math.log(high), (log) => passes(Math.exp(log)), steps));
}

/** Every rung of the ladder under the highest safe limit, since a lower limit can only cost CPU. */
export function trialsInContainer(trials: Trials, budget: Budget): Trial[] {
  const gomemlimit = hasLimit(trials) ? safeLimit(budget) : 'off';
  const ladder: Gogc[] = gomemlimit === 'off' ? GOGC_LADDER : [...GOGC_LADDER, 'off'];
  const highestFirst: Trial[] = [];
  for (const gogc of ladder.toReversed()) {
    const trial = trials.trial({ gogc, gomemlimit }, budget);
    const [best] = highestFirst.filter(({ failure }) => !failure).sort((a, b) => cpuOf(a) - cpuOf(b));
    highestFirst.push(trial);
    // Lower rungs only cost more, and take the longest to simulate.
    if (trial.failure === 'refused' || (best && cpuOf(trial) > 2 * cpuOf(best) + NEGLIGIBLE_CPU)) break;
  }
  return highestFirst.reverse();
}

/** The most cautious of the trials that fit and are nearly the cheapest. */
export function leastCpu(tried: Trial[]): Trial | null {
  const fitting = tried.filter(({ failure }) => !failure);
  const least = Math.min(...fitting.map(cpuOf));
  return (
    fitting.find((trial) => cpuOf(trial) <= Math.max(least * (1 + NEARLY), least + NEGLIGIBLE_CPU)) ?? null
  );
}

/** GOGC alone cannot thrash, so a limit is advised only where it saves real memory, as on a heap with rare peaks. */
export function leastMemory(trials: Trials, budget: Budget): Trial | null {
  const roundUp = (gogc: number): number => Math.ceil(gogc / 5) * 5;
  const byGogc = (gogc: number): Trial => trials.trial({ gogc: roundUp(gogc), gomemlimit: 'off' }, budget);
  const gogc = leastPassing(GOGC_LADDER[0], 100_000, (value) => !byGogc(value).failure);
  if (gogc === null) return null;
  const unlimited = byGogc(gogc);
  if (!hasLimit(trials)) return unlimited;
  const byLimit = (bytes: Bytes): Trial =>
    trials.trial({ gogc: roundUp(gogc * 4), gomemlimit: wholeMiB(bytes) }, budget);
  const live = unlimited.stressed.settledLiveBytes ?? 0;
  const limit = leastPassing(
    Math.max(MiB, live),
    Math.max(2 * MiB, live * 1.01, memoryOf(unlimited)),
    (bytes) => !byLimit(bytes).failure,
  );
  const limited = limit === null ? null : byLimit(limit);
  return limited && memoryOf(limited) < memoryOf(unlimited) * (1 - NEARLY) ? limited : unlimited;
}

/** The least container in which something would fit; null if memory is not what is lacking. */
export function leastContainer(trials: Trials, budget: Budget): Bytes | null {
  const fits = (maxMemoryBytes: Bytes): boolean => {
    const larger = { ...budget, maxMemoryBytes };
    if (!hasLimit(trials)) return trialsInContainer(trials, larger).some(({ failure }) => !failure);
    return !trials.trial({ gogc: 'off', gomemlimit: safeLimit(larger) }, larger).failure;
  };
  const from = budget.maxMemoryBytes ?? MiB;
  const bytes = leastPassing(from, Math.max(from * 2, 64 * TiB), fits);
  return bytes && Math.ceil(bytes / MiB) * MiB;
}

/** How many times its size the live heap can be before the collector thrashes or the container fills; null if never. */
export function growthMargin(trials: Trials, { plain }: Trial, budget: Budget): number | null {
  const { maxMemoryBytes, reserveBytes } = budget;
  if (plain.settings.gomemlimit === 'off' && maxMemoryBytes === undefined) return null;
  const breaks = (live: number): boolean =>
    failureOf(trials.point(plain.settings, live), { maxMemoryBytes, reserveBytes }) !== null;
  const room = plain.settings.gomemlimit === 'off' ? (maxMemoryBytes ?? 0) : plain.settings.gomemlimit;
  const surelyTooMuch = Math.min(
    MAX_GROWTH,
    Math.max(1.1, (2 * room) / Math.max(1, plain.settledLiveBytes ?? 1)),
  );
  const factor = leastPassing(1, surelyTooMuch, breaks);
  return factor && factor / 1.01;
}
