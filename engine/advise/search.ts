import { bisect } from '../base/maths';
import { type Bytes, MiB, TiB } from '../base/units';
import { lacksRate } from '../predict/doubt';
import type { Gomemlimit } from '../run/go-values';
import type { Settings } from '../run/settings';
import { DEFAULT_GOGC, type Trial, Trials, wholeMiB } from './trials';

// prettier-ignore
export const GOGC_LADDER = [10, 15, 25, 35, 50, 65, 80, 100, 125, 150, 200, 250, 300, 400, 500, 600, 800, 1000, 1500, 2000, 3000, 5000, 10000];
const MAX_GOGC = 100_000;
/** The knee: doubling GOGC once more would save less than this share of all the processors. */
export const KNEE = 0.005;
/** While today's settings fit, advice may raise their GC CPU only by this factor, and the knee's share. */
const MAX_CPU_RISE = 1.5;
/** A limit is advised for a CPU budget only if it saves this share of the memory. */
const WORTHWHILE_SAVING = 0.05;
const MAX_GROWTH = 1000;
export const FEW_CYCLES = 5;
const MAX_CONTAINER = 64 * TiB;

/** The least value, to about a percent, that passes a test which stays true once it is. Null if `high` fails. */
function leastPassing(low: number, high: number, passes: (value: number) => boolean): number | null {
  if (!passes(high)) return null;
  const steps = Math.ceil(Math.log2(Math.log(high / low) / 0.01));
  return Math.exp(bisect(Math.log(low), Math.log(high), (log) => passes(Math.exp(log)), steps));
}

/** Today's GOGC, unless it is off. */
function startingGogc({ today: { gogc } }: Trials): number {
  return gogc === 'off' ? DEFAULT_GOGC : gogc;
}

/** Quiet or very short evidence does not show what a CPU budget must bear, so it is no reason to lower GOGC. */
export function hidesLoad({ program: { basis } }: Trials): boolean {
  return basis !== null && (basis.quiet || basis.logCycles < FEW_CYCLES);
}

/** Pauses hardly depend on GOGC, so a budget for them alone is no reason to lower it either. */
export function keepsGogc(trials: Trials): boolean {
  const { maxGcCpuShare, maxP99Seconds } = trials.budget;
  return hidesLoad(trials) || (maxGcCpuShare ?? maxP99Seconds) === undefined;
}

/** Under one limit: the trials that fit, in the order in which to prefer them. */
function candidatesUnder(trials: Trials, gomemlimit: Gomemlimit, today: Trial): Trial[] {
  const start = startingGogc(trials);
  const todayFits = today.plainFailure === null;
  const wasSeenToFit =
    (trials.program.basis?.recordedRssBytes ?? Infinity) <= (trials.budget.maxMemoryBytes ?? 0);
  const at = (gogc: number): Trial => trials.trial({ gogc, gomemlimit });
  // Frequent cycles can empty a sync.Pool, which one run does not show. So they are advised only when memory demands.
  const isSafe = ({ failure, cpuShare, settings }: Trial): boolean =>
    !failure &&
    (!todayFits || Number(settings.gogc) >= Math.min(start, DEFAULT_GOGC)) &&
    (!(todayFits || wasSeenToFit) || cpuShare <= today.cpuShare * MAX_CPU_RISE + KNEE);

  const rising: Trial[] = [];
  for (const gogc of [start, ...GOGC_LADDER.filter((rung) => rung > start)]) {
    const trial = at(gogc);
    if (trial.failure === 'memory') break;
    if (!isSafe(trial)) continue;
    rising.unshift(trial);
    // A latency budget asks for the least memory that meets it.
    if (trials.budget.maxP99Seconds !== undefined) break;
    // With no rate, nothing shows that a higher GOGC would save anything.
    if (lacksRate(trials.program.basis) || trial.cpuShare - at(gogc * 2).cpuShare < KNEE) break;
  }
  const lower = GOGC_LADDER.filter((rung) => rung < start).reverse();
  return [...rising, ...lower.map(at).filter(isSafe)];
}

/**
 * Within a container: today's GOGC, raised as far as the knee. A limit that is safe wherever hidden memory lies comes
 * first. Where there is none, GOGC must bound the heap by itself.
 */
function candidatesInContainer(trials: Trials): Trial[] {
  const today = trials.trial({});
  const { gomemlimit } = trials.today;
  const unlimited = candidatesUnder(trials, 'off', today);
  if (!trials.hasLimit) return unlimited;
  const all = [...candidatesUnder(trials, trials.safeLimit, today), ...unlimited];
  const limitIsSound =
    gomemlimit !== 'off' && gomemlimit <= trials.safeLimit && !trials.program.basis?.limitIsGuessed;
  const canStay = limitIsSound && !today.failure && today.cpuShare - (all.at(0)?.cpuShare ?? 1) < KNEE;
  return canStay ? [today, ...all] : all;
}

export function bestInContainer(trials: Trials): Trial | null {
  const failed = new Set<Gomemlimit>();
  for (const trial of candidatesInContainer(trials)) {
    const { gomemlimit } = trial.settings;
    if (failed.has(gomemlimit)) continue;
    const failure = trials.failureOverWork(trial.settings);
    if (!failure) return trial;
    // A lower GOGC under the same limit cures only too much memory.
    if (failure !== 'memory') failed.add(gomemlimit);
  }
  return null;
}

/** GOGC alone cannot thrash, so a limit is advised only where it saves real memory, as on a heap with rare peaks. */
export function leastMemory(trials: Trials): Trial | null {
  const passes = (change: Partial<Settings>): boolean => {
    const { failure, settings } = trials.trial(change);
    return !failure && !trials.failureOverWork(settings);
  };
  const roundUp = (gogc: number): number => Math.ceil(gogc / 5) * 5;
  const floor = keepsGogc(trials) ? Math.max(1, startingGogc(trials)) : GOGC_LADDER[0];
  const atFloor = { gogc: floor, gomemlimit: 'off' } as const;
  if (passes(atFloor)) return trials.trial(atFloor);
  const gogc = leastPassing(floor, Math.max(MAX_GOGC, floor * 2), (value) =>
    passes({ gogc: roundUp(value), gomemlimit: 'off' }),
  );
  if (gogc === null) return null;
  const unlimited = trials.trial({ gogc: roundUp(gogc), gomemlimit: 'off' });
  // A limit makes cycles more frequent just when the heap is fullest, which is the tail that such a budget is about.
  if (!trials.hasLimit || trials.budget.maxGcCpuShare === undefined) return unlimited;

  const under = (bytes: Bytes): Partial<Settings> => ({
    gogc: roundUp(gogc * 4),
    gomemlimit: wholeMiB(bytes),
  });
  const worthwhile = (unlimited.stressedRssBytes - trials.reserveBytes) * (1 - WORTHWHILE_SAVING);
  const limit = leastPassing(MiB, Math.max(2 * MiB, worthwhile), (bytes) => passes(under(bytes)));
  return limit === null ? unlimited : trials.trial(under(limit));
}

/** The least container in which something would fit; null if memory is not what is lacking. */
export function leastContainer(trials: Trials): Bytes | null {
  const within = (maxMemoryBytes: Bytes): Trials => trials.with({ maxMemoryBytes });
  const least = leastPassing(MiB, MAX_CONTAINER, (bytes) => candidatesInContainer(within(bytes)).length > 0);
  if (least === null) return null;
  // The slow test over the workload's own work seldom asks for more, so it comes last.
  for (let bytes = least, step = 1.05; bytes < MAX_CONTAINER; bytes *= step, step **= 1.5) {
    const rounded = Math.ceil(bytes / MiB) * MiB;
    if (rounded > (trials.budget.maxMemoryBytes ?? 0) && bestInContainer(within(rounded))) return rounded;
  }
  return null;
}

/** How many times its size the live heap can be before the collector thrashes or the container fills; null if never. */
export function growthMargin(trials: Trials, settings: Settings): number | null {
  if (settings.gomemlimit === 'off' && trials.budget.maxMemoryBytes === undefined) return null;
  const factor = leastPassing(1, MAX_GROWTH, (live) => trials.breaksWithLive(settings, live));
  return factor && Math.max(1, factor / 1.01);
}
