// Why advice is what it is, in sentences.
import { formatBytes, formatSeconds, formatShare, goBytes, plural } from '../base/format';
import { cpuDoubt, lacksRate } from '../predict/doubt';
import type { Settings } from '../run/settings';
import type { Point } from '../run/sweep';
import { judgedSummary } from './point';
import {
  bestInContainer,
  FEW_CYCLES,
  GOGC_LADDER,
  hidesLoad,
  keepsGogc,
  KNEE,
  leastContainer,
} from './search';
import { ERROR_MARGIN, markingPause, Trials } from './trials';

/** Doubling GOGC grows the heap by less than this where a limit holds it. */
const HELD_GROWTH = 1.02;

function figuresOf(point: Point): string {
  const { gcCpuShare = null, peakRssBytes = null } = judgedSummary(point) ?? {};
  const cpu = gcCpuShare === null ? '' : `GC takes ${formatShare(gcCpuShare)} of the CPU and `;
  return `${cpu}RSS peaks at ${formatBytes(peakRssBytes)}`;
}

function limitReason({ gomemlimit, collector }: Settings, trials: Trials): string {
  const { maxMemoryBytes } = trials.budget;
  if (maxMemoryBytes === undefined) {
    return gomemlimit === 'off'
      ? 'No limit is advised: it would save little memory here, and without one the collector cannot thrash.'
      : `GOMEMLIMIT=${goBytes(gomemlimit)} is the lowest limit that keeps within the CPU budget. It trims the peaks, and a high GOGC saves CPU between them.`;
  }
  const room =
    `${formatBytes(trials.reserveBytes)} of the container's ${formatBytes(maxMemoryBytes)} for memory that Go may not count, ` +
    `and ${formatShare(ERROR_MARGIN)} more for the prediction's error`;
  if (gomemlimit !== 'off')
    return `GOMEMLIMIT=${goBytes(gomemlimit)} leaves ${gomemlimit < trials.safeLimit ? 'at least ' : ''}${room}.`;
  return trials.hasLimit
    ? `No limit is advised. One must leave ${room}. If that memory is really stacks or holes, which Go does count, such a limit would squeeze the heap. So GOGC alone bounds it.`
    : `${collector} has no GOMEMLIMIT, so GOGC alone must leave ${room}.`;
}

function gogcReason({ gogc, gomemlimit }: Settings, trials: Trials): string {
  const { today, budget, program } = trials;
  const p99Budget = `${formatSeconds(budget.maxP99Seconds ?? null)}${trials.latencyMargin > 1 ? ' with a fifth to spare for error' : ''}`;
  if (budget.maxMemoryBytes === undefined) {
    if (gomemlimit !== 'off') return `GOGC=${gogc} lets the limit do the work.`;
    if (budget.maxP99Seconds !== undefined && !(keepsGogc(trials) && gogc === today.gogc))
      return `GOGC=${gogc} is the lowest that keeps p99 within ${p99Budget}${budget.maxGcCpuShare === undefined ? '' : ', and GC within its budget'}.`;
    if (keepsGogc(trials) && !hidesLoad(trials))
      return `GOGC=${gogc} keeps the usual pause within ${formatSeconds(budget.maxPauseSeconds ?? null)}. Pauses hardly depend on it.`;
    return hidesLoad(trials) && gogc === today.gogc
      ? `GOGC=${gogc} is kept, since evidence this ${program.basis?.quiet ? 'quiet' : 'short'} gives no reason to lower it.`
      : `GOGC=${gogc} is the lowest that keeps GC within ${formatShare(budget.maxGcCpuShare ?? null)} of the CPU, under stress too.`;
  }
  if (gogc === 'off') return 'GOGC=off is kept, so the collector runs only at the limit.';
  if (today.gogc !== 'off' && gogc < today.gogc)
    return `GOGC=${gogc} is lower than today's, because memory demands it.`;
  if (budget.maxP99Seconds !== undefined)
    return `GOGC=${gogc} is ${gogc === today.gogc ? 'kept: it keeps' : "the least above today's that keeps"} p99 within ${p99Budget}.`;
  if (lacksRate(program.basis))
    return `GOGC=${gogc} is kept, since nothing shows what a higher one would save.`;
  const [now, doubled] = [gogc, gogc * 2].map(
    (value) => program.atPeak({ ...today, gogc: value, gomemlimit }).steady,
  );
  if (gomemlimit !== 'off' && (doubled.peakHeapBytes ?? 0) < (now.peakHeapBytes ?? 0) * HELD_GROWTH)
    return `GOGC=${gogc} is ${gogc === today.gogc ? 'kept' : 'enough'}: the limit sets the goal, so only more memory would save more CPU.`;
  const little = `doubling it would save under ${formatShare(KNEE)} of the processors`;
  const why =
    trials.trial({ gogc: gogc * 2, gomemlimit }).failure === 'memory'
      ? 'a higher one would not fit'
      : now.gcCpuShare - doubled.gcCpuShare < KNEE
        ? little
        : `${little} if hidden memory is at its bad end, where the limit takes over`;
  return `GOGC=${gogc} is ${gogc === today.gogc ? 'kept' : 'high enough'}: ${why}.`;
}

export function reasonsFor(trials: Trials, advised: Point, stressed: Point, margin: number | null): string[] {
  const { settings, summary } = advised;
  const live = advised.settledLiveBytes ?? 0;
  const ending = settings.gomemlimit === 'off' ? 'the container fills' : 'the collector thrashes';
  const hidden = trials.program.basis ? ', and hidden memory at its bad end' : '';
  return [
    gogcReason(settings, trials),
    limitReason(settings, trials),
    `Once the program has settled at its highest live heap, ${figuresOf(advised)}.`,
    summary?.latency != null &&
      trials.program.basis !== null &&
      `p99 is then ${formatSeconds(summary.latency.p99Seconds)}, at today's rate of requests.`,
    trials.stress > 0 &&
      `With ${formatShare(trials.stress)} more live heap, allocation and goroutines${hidden}, ${trials.budget.maxMemoryBytes === undefined ? '' : 'it still fits: '}${figuresOf(stressed)}.`,
    margin !== null
      ? `The live heap can grow from ${formatBytes(live)} to about ${formatBytes(live * margin)} (+${Math.round((margin - 1) * 100)}%) before ${ending}.`
      : settings.gomemlimit === 'off' && 'Memory will grow in step with the live heap.',
    summary !== null &&
      !trials.program.basis?.isSample &&
      summary.cycles !== null &&
      summary.cycles < FEW_CYCLES &&
      `The work that was ${trials.program.basis ? 'recorded' : 'described'} takes ${summary.cycles === 0 ? 'no cycle' : `only ${plural(summary.cycles, 'cycle')}`} at these settings, so a run that short will take less than these figures.`,
  ].filter((reason) => reason !== false);
}

export function whyNothingFits(trials: Trials, today: Point): string[] {
  const { maxMemoryBytes, maxGcCpuShare, maxPauseSeconds = Infinity } = trials.budget;
  const roomy = trials.stressedPoint({ ...trials.today, gogc: 1000, gomemlimit: 'off' });
  const pause =
    maxPauseSeconds < Infinity
      ? Math.max(roomy.summary ? markingPause(roomy.summary) : 0, trials.stressedPause(roomy.settings))
      : 0;
  if (pause > maxPauseSeconds)
    return [
      `Pauses reach ${formatSeconds(pause)} however much memory there is, so a pause budget must be at least that.`,
    ];

  const { maxP99Seconds = Infinity } = trials.budget;
  const calm = { ...trials.today, gogc: GOGC_LADDER.at(-1) ?? 0, gomemlimit: 'off' } as const;
  const p99 =
    maxP99Seconds < Infinity
      ? Math.max(trials.program.settledP99(calm) ?? 0, trials.point(calm).summary?.p99LatencySeconds ?? 0) *
        trials.latencyMargin
      : 0;
  if (p99 > maxP99Seconds)
    return [
      trials.program.basis
        ? `p99 is ${formatSeconds(p99)} however much memory there is${trials.latencyMargin > 1 ? ', with a fifth added for error' : ''}, so the collector is probably not what keeps it over the budget.`
        : 'The simulated p99 is over the budget however much memory there is, so the collector is not what keeps it there.',
    ];

  const container = maxMemoryBytes === undefined ? null : leastContainer(trials);
  if (container === null) {
    const floor = trials.stressedPoint({ ...trials.today, gogc: 100_000, gomemlimit: 'off' });
    return [
      floor.refused ??
        `GC takes ${formatShare(judgedSummary(floor)?.gcCpuShare ?? null)} of the CPU however much memory there is, so a CPU budget must be at least that.`,
    ];
  }
  if (maxP99Seconds < Infinity && bestInContainer(trials.with({ maxP99Seconds: undefined })))
    return [
      `No setting that fits in ${formatBytes(maxMemoryBytes ?? null)} keeps p99 within ${formatSeconds(maxP99Seconds)}.`,
      `A container of ${goBytes(container)} would do.`,
    ];
  const withoutCpu =
    maxGcCpuShare === undefined ? null : bestInContainer(trials.with({ maxGcCpuShare: undefined }));
  if (withoutCpu) {
    const cheapest = trials.trial({
      ...withoutCpu.settings,
      ...(withoutCpu.settings.gomemlimit !== 'off' && { gogc: GOGC_LADDER.at(-1) }),
    });
    return [
      `The least GC CPU that fits in ${formatBytes(maxMemoryBytes ?? null)} is ${formatShare(cheapest.stressedCpuShare * cpuDoubt(trials.program.basis))} under stress; a budget a little above that would do.`,
      `A container of ${goBytes(container)} would do.`,
    ];
  }
  const { basis } = trials.program;
  const live = (today.settledLiveBytes ?? roomy.settledLiveBytes ?? 0) * (basis?.peakLiveFactor ?? 1);
  const { peakRssBytes = 0, peakHeapBytes = 0 } =
    trials.stressedPoint({ ...trials.today, gogc: GOGC_LADDER[0], gomemlimit: 'off' }).steady ?? {};
  const stressed =
    trials.stress > 0
      ? `, and ${formatBytes(live * (1 + trials.stress))} with ${formatShare(trials.stress)} added for safety`
      : '';
  const seen = basis?.recordedRssBytes ?? Infinity;
  const isSampled = seen < Infinity && basis?.measured === null;
  return [
    `The live heap alone ${(basis?.peakLiveFactor ?? 1) > 1 ? 'may be' : 'is'} ${formatBytes(live)}${stressed}. Stacks, holes and memory outside Go may take ${formatBytes((peakRssBytes ?? 0) - (peakHeapBytes ?? 0))} more, and the heap needs room to allocate in.`,
    `A container of ${goBytes(container)} would do.`,
    (seen <= (maxMemoryBytes ?? 0) || !trials.trial({}).plainFailure) &&
      !today.deathSpiral &&
      (isSampled
        ? `Today's settings fit at each sample, at ${formatBytes(seen)} or less, but a peak between samples would be missed. Nothing safer can be advised in this container.`
        : `Today's settings do fit the load that was seen${seen < Infinity ? `, at ${formatBytes(seen)}` : ''}. Keep what you have until there is more memory, but it has little room for growth.`),
  ].filter((reason) => reason !== false);
}
