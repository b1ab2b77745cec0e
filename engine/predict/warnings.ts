// What a prediction assumes, each with the cheapest way to settle it.
import { formatShare } from '../base/format';
import type { Warning } from '../run/advice';
import type { Unknown } from '../run/candidate';
import { formatGomemlimit } from '../run/go-values';
import type { Basis } from '../run/prediction';
import { factorsOf } from '../run/released-basis';
import { coresOf, type Settings } from '../run/settings';
import { cpuIsGuessed } from './predict-run';
import { refillAt } from './response';

/** A replay that is still this far out once anchored is a poor fit. */
const POOR_FIT = 0.1;
/** Settings count as tighter than the evidence's once a pool could raise the allocation by this factor. */
const TIGHTER = 1.3;

export interface Assumption extends Warning {
  /** No candidate bounds it, so it is a warning whatever the advice. */
  isGrave: boolean;
  /** False if it cannot bear on the settings that were asked about. */
  applies: boolean;
}

function times(factor: number): number {
  return Number(factor.toPrecision(2));
}

function liveText({ source, candidates }: Basis): string {
  const [least, most] = factorsOf(candidates, 'live-unknown', 'live');
  if (most === least)
    return 'These figures do not give GOGC, so the heap may be far smaller or larger than is assumed. Give the recorded GOGC or the heap goal.';
  const range = `it may be ${least === 1 ? 'up' : `from ${times(least)}`} to ${times(most)} times what is assumed`;
  return source === 'figures'
    ? `The live heap is not given, and ${range}. It is the one figure that would tell most: read go_gc_heap_live_bytes, or else the lowest that go_memstats_heap_alloc_bytes falls to.`
    : `These metrics do not give the live heap, and ${range}. Give the recorded GOGC and GOMEMLIMIT, or the live heap from go_gc_heap_live_bytes.`;
}

const UNKNOWN_TEXTS: Record<Exclude<Unknown, 'chance'>, (basis: Basis) => string> = {
  'live-unknown': liveText,
  'limit-unknown': ({ recorded }) =>
    `A limit set the recorded goals. ${formatGomemlimit(recorded.gomemlimit)} is only a guess at it, and hidden stacks and holes may have made it far higher. Give the recorded GOMEMLIMIT.`,
  'rss-unknown': () =>
    'A container kills by RSS, and this evidence does not show it. What it leaves out is guessed, and nothing is allowed for cgo or mapped files. Give the peak RSS of the same run.',
  'hidden-unknown': ({ source }) =>
    source === 'metrics'
      ? 'Part of the memory beside the heap is holes in spans, which a limit counts unless the heap fills them. A run under a limit would tell.'
      : "RSS holds memory beside the heap. GOMEMLIMIT counts it if it is stacks or holes, and not if it is cgo or mapped files, so a limit must allow for both. A minute of the program's metrics would tell which it is.",
  'holes-unknown': () =>
    'If the heap is fragmented, a limit counts its holes, though RSS does not show them. The collector then runs more often than is predicted. A run under a limit would tell.',
  'untouched-memory': () =>
    'Go counts more memory than RSS holds, so part of the heap was never touched, as a ballast is not. It may be touched later. If it is a ballast, a limit can replace it.',
  'rate-unknown': ({ hasRate, candidates }) =>
    hasRate
      ? `The rate of allocation is not measured, and may be ${times(factorsOf(candidates, 'rate-unknown', 'rate')[1])} times more or less. Give the cycles a minute, or two snapshots a minute or more apart.`
      : 'Nothing here tells how fast the program allocates, so cycles a minute and GC CPU are unknown, and the time axis is assumed. Give the cycles a minute, or two snapshots a minute or more apart.',
  'cpu-unknown': (basis) =>
    `GC CPU is ${cpuIsGuessed(basis) ? 'guessed from the objects in the heap' : 'worked out from averages or from a few cycles'}, and may be ${times(factorsOf(basis.candidates, 'cpu-unknown', 'markCost')[1])} times more or less. Give the GC CPU that a dashboard shows, or bring a trace or a gctrace log.`,
  'pool-unknown': () =>
    'If the program uses sync.Pool, more frequent cycles can empty it, and refilling it costs CPU. A second run near the new settings would tell.',
  'live-heap-growing': () => GROWING,
};

export const GROWING =
  'The live heap is still growing at the end. Advice holds only for a while longer, and no setting cures a leak. Record until it levels off.';

function poorFit({ replayError: error }: Basis): string | false {
  if (!error)
    return 'This workload was fitted by an older GC Lab, which did not replay it or allow for hidden memory. Fit it again.';
  return (
    error.anchored > POOR_FIT &&
    `The model does not repeat this evidence well: a replay was ${formatShare(error.anchored)} out, so the ranges are wider. Check the recorded GOGC, limit and collector, or fit a steadier stretch of time.`
  );
}

function setInCode({ gogcSetBy, recorded }: Basis, settings: Settings | null): string | false {
  if (gogcSetBy === 'code' && recorded.policy !== 'fixed')
    return `It ran with the policy ${recorded.policy}, which sets GOGC itself. Remove that code first, or the variable will do nothing.`;
  if (gogcSetBy === 'code')
    return `GOGC changed while the process ran, so the program sets it itself, as a tuner does. The last value, ${recorded.gogc}, is taken as today's. Remove that code first, or the variable will do nothing.`;
  return (
    gogcSetBy === 'either' &&
    settings !== null &&
    settings.gogc !== recorded.gogc &&
    `GOGC=${recorded.gogc} is not Go's default. If it does not come from the environment, the program calls debug.SetGCPercent, and the variable may do nothing. Look at the environment first.`
  );
}

function unknownsOf(basis: Basis, settings: Settings | null): Assumption[] {
  const { candidates, source, recordedRssBytes, limitIsGuessed, hasRate } = basis;
  const grave: Partial<Record<Unknown, boolean>> = {
    'limit-unknown': limitIsGuessed,
    'rss-unknown': recordedRssBytes === null,
    'rate-unknown': !hasRate,
    'live-unknown':
      source === 'figures' &&
      candidates.some(({ unknown, live }) => unknown === 'live-unknown' && live !== 1),
    'live-heap-growing': candidates.some(({ unknown }) => unknown === 'live-heap-growing'),
  };
  const hasLimit = settings !== null && settings.gomemlimit !== 'off';
  const applies: Partial<Record<Unknown, boolean>> = {
    'hidden-unknown': hasLimit,
    'holes-unknown': hasLimit && source !== 'metrics',
    'cpu-unknown': hasRate,
    'pool-unknown': settings !== null && refillAt(basis, settings) > TIGHTER,
  };
  return (Object.keys(UNKNOWN_TEXTS) as (keyof typeof UNKNOWN_TEXTS)[])
    .filter((kind) => grave[kind] || candidates.some(({ unknown }) => unknown === kind))
    .map((kind) => ({
      kind,
      message: UNKNOWN_TEXTS[kind](basis),
      isGrave: grave[kind] ?? false,
      applies: applies[kind] ?? true,
    }));
}

/** The gravest come first. */
export function assumptionsOf(basis: Basis, settings: Settings | null): Assumption[] {
  const { recorded, quiet, caveats, notes } = basis;
  const standing = (isGrave: boolean, messages: [kind: string, message: string | false][]): Assumption[] =>
    messages.flatMap(([kind, message]) => (message ? [{ kind, message, isGrave, applies: true }] : []));
  return [
    ...standing(true, [
      ['poor-fit', poorFit(basis)],
      ['set-in-code', setInCode(basis, settings)],
    ]),
    ...unknownsOf(basis, settings),
    ...standing(true, [
      [
        'other-collector',
        settings !== null &&
          settings.collector !== recorded.collector &&
          `The evidence is taken to be from ${recorded.collector}. What another collector saves depends on the sizes and shapes of the objects, which it does not show, so a typical heap is assumed. Only a run on that release settles it.`,
      ],
      [
        'cpu-quota',
        settings !== null &&
          coresOf(settings) < settings.gomaxprocs &&
          "Throttling follows Linux's rules, and has been checked only against published figures. On a host with far more processors than the quota, evidence overstates the program's own load, so that is capped at half of the quota.",
      ],
      [
        'latency-rough',
        basis.latency !== null &&
          "The evidence does not show how much of today's p99 is the collector's doing, and these figures take it to be most. Real runs differ by a fifth, so a smaller change is no better than a guess.",
      ],
      [
        'quiet-evidence',
        quiet &&
          'The program was so quiet that the two-minute timer sets its cycles, so this does not show what load costs. Record the busiest hour instead.',
      ],
    ]),
    ...caveats.flatMap((message) => standing(!notes.includes(message), [['thin-evidence', message]])),
  ];
}

/** All that bears on a prediction at these settings. */
export function basisWarnings(basis: Basis, settings: Settings | null): Warning[] {
  return assumptionsOf(basis, settings).flatMap(({ kind, message, applies }) =>
    applies ? [{ kind, message }] : [],
  );
}
