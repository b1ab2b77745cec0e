import { InputError } from '../base/errors';
import { formatBytes, formatSeconds, formatShare, goBytes, plural } from '../base/format';
import type { Bytes } from '../base/units';
import { planOf, todaysSettings } from '../predict/play-subject';
import type { Summary } from '../run/figures';
import type { Settings } from '../run/settings';
import type { Subject } from '../run/subject';
import type { Point } from '../run/sweep';
import { type Budget, DEFAULT_STRESS } from './budget';
import {
  growthMargin,
  hasLimit,
  leastContainer,
  leastCpu,
  leastMemory,
  NEARLY,
  trialsInContainer,
} from './search';
import { type Snippets, snippetsOf } from './snippets';
import { ERROR_MARGIN, reserveOf, type Trial, Trials, wholeMiB } from './trials';

export interface Advice {
  /** Null, like all else about the advised setting, when nothing fits. */
  settings: Settings | null;
  summary: Summary | null;
  reasons: string[];
  advised: Point | null;
  stressed: Point | null;
  /** The live heap at which the collector would thrash, or the container fill. */
  maxLiveBytes: Bytes | null;
  snippets: Snippets | null;
  today: Point;
  /** GOGC=100 with the limit at 90% of the container. */
  ruleOfThumb: Point | null;
  budget: Budget;
}

const RULE_OF_THUMB_SHARE = 0.9;
const FEW_CYCLES = 5;

function figuresOf({ summary }: Point): string {
  return `GC takes ${formatShare(summary?.gcCpuShare ?? null)} of the CPU and memory peaks at ${formatBytes(summary?.peakMemoryBytes ?? null)}`;
}

function limitReason({ gomemlimit, collector }: Settings, budget: Budget): string {
  if (budget.maxMemoryBytes === undefined) {
    return gomemlimit === 'off'
      ? 'No limit is advised: it would save little memory here, and without one the collector cannot thrash.'
      : `GOMEMLIMIT=${goBytes(gomemlimit)} is the lowest limit that keeps within the CPU budget. It trims the peaks, and a high GOGC saves CPU between them.`;
  }
  const room =
    `${formatBytes(reserveOf(budget))} of the container's ${formatBytes(budget.maxMemoryBytes)} for memory that Go does not count, ` +
    `and ${formatShare(ERROR_MARGIN)} more for the prediction's error`;
  return gomemlimit === 'off'
    ? `${collector} has no GOMEMLIMIT, so GOGC alone must leave ${room}.`
    : `GOMEMLIMIT=${goBytes(gomemlimit)} leaves ${room}.`;
}

function gogcReason({ gogc, gomemlimit }: Settings, budget: Budget): string {
  if (budget.maxMemoryBytes === undefined) {
    return gomemlimit === 'off'
      ? `GOGC=${gogc} is the lowest that keeps GC within ${formatShare(budget.maxGcCpuShare ?? null)} of the CPU, under stress too.`
      : `GOGC=${gogc} lets the limit do the work.`;
  }
  return gogc === 'off'
    ? 'GOGC=off collects only at the limit. Every finite GOGC cost noticeably more CPU.'
    : `GOGC=${gogc} is the lowest whose GC CPU is within ${formatShare(NEARLY)} of the least that fits; a higher one would hold more memory for little gain.`;
}

function whyNothingFits(trials: Trials, budget: Budget, today: Point): string[] {
  const { maxMemoryBytes, maxGcCpuShare, maxPauseSeconds = Infinity } = budget;
  const roomy = trials.trial({ gogc: 1000, gomemlimit: 'off' }, {}).stressed;
  const pause = roomy.summary?.maxPauseSeconds ?? 0;
  if (pause > maxPauseSeconds) {
    return [
      `Pauses reach ${formatSeconds(pause)} however much memory there is, so a pause budget must be at least that.`,
    ];
  }
  const live = today.settledLiveBytes ?? roomy.settledLiveBytes ?? 0;
  const container = maxMemoryBytes === undefined ? null : leastContainer(trials, budget);
  if (container === null) {
    const floor = trials.trial({ gogc: 100_000, gomemlimit: 'off' }, {}).stressed;
    return [
      floor.refused ??
        `GC takes ${formatShare(floor.summary?.gcCpuShare ?? null)} of the CPU however much memory there is, so a CPU budget must be at least that.`,
    ];
  }
  const withoutCpu =
    maxGcCpuShare === undefined
      ? null
      : leastCpu(trialsInContainer(trials, { ...budget, maxGcCpuShare: undefined }));
  return [
    withoutCpu
      ? `The least GC CPU that fits in ${formatBytes(maxMemoryBytes ?? null)} is ${formatShare(withoutCpu.stressed.summary?.gcCpuShare ?? null)} under stress; a budget of that would do.`
      : `The live heap alone is ${formatBytes(live)}` +
        (trials.stress > 0
          ? `, and ${formatBytes(live * (1 + trials.stress))} with ${formatShare(trials.stress)} added for safety.`
          : '.'),
    `A container of ${goBytes(container)} would do.`,
  ];
}

function recordedPauseOverBudget({ basis }: Subject, { maxPauseSeconds = Infinity }: Budget): string | null {
  if (!basis || basis.longestPauseSeconds <= maxPauseSeconds) return null;
  return `The log has a pause of ${formatSeconds(basis.longestPauseSeconds)}, which neither GOGC nor GOMEMLIMIT shortens, so a pause budget must be at least that. A prediction's pauses are typical ones.`;
}

/** What may be different once the program has run for longer than the log or the workload does. */
function beyondTheRun({ plain }: Trial, trials: Trials, today: Point): string[] {
  const { settings, summary } = plain;
  const isShort = summary !== null && summary.cycles < FEW_CYCLES;
  const ceiling = settings.gomemlimit === 'off' ? '' : `, up to the limit of ${goBytes(settings.gomemlimit)}`;
  const grows = today.summary !== null && trials.findings().some(({ kind }) => kind === 'live-heap-growing');
  return [
    isShort &&
      `These figures cover ${formatSeconds(summary.wallSeconds)}, which holds ${summary.cycles === 0 ? 'no cycle' : `only ${plural(summary.cycles, 'cycle')}`} at these settings. A program that runs for longer may take more CPU and more memory${ceiling}.`,
    grows &&
      'The live heap is still growing at the end. The advice holds for as far as it got; no setting cures a leak.',
  ].filter((reason) => reason !== false);
}

function reasonsFor(chosen: Trial, trials: Trials, budget: Budget, margin: number | null): string[] {
  const { settings, settledLiveBytes } = chosen.plain;
  const live = settledLiveBytes ?? 0;
  const ending = settings.gomemlimit === 'off' ? 'the container fills' : 'the collector thrashes';
  return [
    limitReason(settings, budget),
    gogcReason(settings, budget),
    `With these settings ${figuresOf(chosen.plain)}.`,
    trials.stress > 0 &&
      `With the live heap and the allocation rate ${formatShare(trials.stress)} higher it still fits: ${figuresOf(chosen.stressed)}.`,
    margin !== null
      ? `The live heap can grow from ${formatBytes(live)} to about ${formatBytes(live * margin)} (+${Math.round((margin - 1) * 100)}%) before ${ending}.`
      : settings.gomemlimit === 'off' && 'Memory will grow in step with the live heap.',
  ].filter((reason) => reason !== false);
}

/** Within a container, the setting with the least GC CPU; with only a CPU budget, the one with the least memory. */
export function recommend(subject: Subject, given: Budget): Advice {
  const { workload } = planOf(subject);
  const onlyCpu = given.maxGcCpuShare !== undefined;
  const budget = {
    ...given,
    maxMemoryBytes: given.maxMemoryBytes ?? (onlyCpu ? undefined : workload.containerMemory),
  };
  const { maxMemoryBytes } = budget;
  if (maxMemoryBytes === undefined && !onlyCpu)
    throw new InputError("give the container's memory, a GC CPU budget, or both");
  const trials = new Trials(workload, todaysSettings(subject), budget.stress ?? DEFAULT_STRESS);

  const today = trials.point({});
  const thumbLimit =
    maxMemoryBytes !== undefined && hasLimit(trials) ? wholeMiB(maxMemoryBytes * RULE_OF_THUMB_SHARE) : null;
  const context = {
    today,
    budget,
    ruleOfThumb: thumbLimit === null ? null : trials.point({ gogc: 100, gomemlimit: thumbLimit }),
  };
  const caveats = subject.basis?.caveats ?? [];
  const chosen =
    maxMemoryBytes === undefined ? leastMemory(trials, budget) : leastCpu(trialsInContainer(trials, budget));
  const recordedPause = recordedPauseOverBudget(subject, budget);
  if (!chosen || recordedPause) {
    const reasons = [
      ...(recordedPause ? [recordedPause] : whyNothingFits(trials, budget, today)),
      ...caveats,
    ];
    return {
      settings: null,
      summary: null,
      reasons,
      advised: null,
      stressed: null,
      maxLiveBytes: null,
      snippets: null,
      ...context,
    };
  }
  const margin = growthMargin(trials, chosen, budget);
  return {
    settings: chosen.plain.settings,
    summary: chosen.plain.summary,
    reasons: [
      ...reasonsFor(chosen, trials, budget, margin),
      ...beyondTheRun(chosen, trials, today),
      ...caveats,
    ],
    advised: chosen.plain,
    stressed: chosen.stressed,
    maxLiveBytes: margin && Math.round(margin * (chosen.plain.settledLiveBytes ?? 0)),
    snippets: snippetsOf(chosen.plain.settings),
    ...context,
  };
}
