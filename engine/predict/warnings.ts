import { formatShare } from '../base/format';
import { formatGomemlimit } from '../run/go-values';
import type { Basis } from '../run/prediction';
import { coresOf, type Settings } from '../run/settings';
import { cpuDoubt, GUESSED_FROM, lacksRate } from './doubt';
import { nominalGoal, runsByGoal } from './response';

/** Something that was assumed, and what to bring to settle it. */
export interface Warning {
  kind: string;
  message: string;
}

/** A replay that is still this far out once anchored, or was this far out before, is a poor fit. */
const POOR_ANCHORED = 0.1;
const POOR_RAW = 0.5;
/** Past this, once anchored, no advice is given. */
const UNUSABLE = 0.35;
/** Settings count as tighter than the evidence from this share of its goal down. */
const TIGHTER = 0.85;

export function fitIsUnusable({ replayError }: Basis): boolean {
  return (replayError?.anchored ?? 0) > UNUSABLE;
}

function poorFit({ replayError: error }: Basis): string | false {
  if (!error)
    return 'This workload was fitted by an older GC Lab, which did not replay it or allow for hidden memory. Fit it again.';
  return (
    (error.anchored > POOR_ANCHORED || error.raw > POOR_RAW) &&
    `The model does not repeat this evidence well: a replay was ${formatShare(error.raw)} out, and ${formatShare(error.anchored)} after correction. ` +
      'Check the recorded GOGC, limit and collector, or fit a steadier stretch of time.'
  );
}

function cpuInDoubt(basis: Basis): string | false {
  const times = Number(cpuDoubt(basis).toPrecision(2));
  const [how, cure] =
    basis.doubt.gcCpu >= GUESSED_FROM
      ? [
          'These metrics do not measure GC CPU. It is guessed from the objects in the heap',
          'A trace or a gctrace log measures it, and from Go 1.22 on, watching the program takes a trace.',
        ]
      : [
          'GC CPU is worked out from averages or from a few cycles',
          'A longer trace, or a gctrace log, would narrow it.',
        ];
  return (
    times > 1 &&
    `${how}, and may be ${times} times more or less. Any CPU budget is checked against the high end. ${cure}`
  );
}

/** What a prediction at these settings has to assume, the gravest first. */
export function basisWarnings(basis: Basis, settings: Settings | null): Warning[] {
  const { recorded, recordedRssBytes, limitIsGuessed, quiet, caveats } = basis;
  const isTighter =
    settings !== null && nominalGoal(basis, settings) < runsByGoal(basis)[0].goalBytes * TIGHTER;
  const messages = {
    'poor-fit': poorFit(basis),
    'limit-unknown':
      limitIsGuessed &&
      `A limit set the recorded goals. ${formatGomemlimit(recorded.gomemlimit)} is only a guess at it, and hidden stacks and holes may have made it far higher. Give the recorded GOMEMLIMIT.`,
    'rss-unknown':
      recordedRssBytes === null &&
      'A container kills by RSS, and this evidence does not show it. What it leaves out is guessed, and nothing is allowed for cgo or mapped files. Give the peak RSS of the same run.',
    'rate-unknown':
      lacksRate(basis) &&
      'Nothing here tells how fast the program allocates, so cycles a minute and GC CPU are unknown, and the time axis is assumed. Bring two snapshots, a minute or more apart.',
    'cpu-unknown': !lacksRate(basis) && cpuInDoubt(basis),
    'other-collector':
      settings !== null &&
      settings.collector !== recorded.collector &&
      `The evidence is taken to be from ${recorded.collector}. What another collector saves depends on the sizes and shapes of the objects, which it does not show, so a typical heap is assumed. Only a run on that release settles it.`,
    'cpu-quota':
      settings !== null &&
      coresOf(settings) < settings.gomaxprocs &&
      "Throttling follows Linux's rules, and has been checked only against published figures. On a host with far more processors than the quota, evidence overstates the program's own load, so that is capped at half of the quota.",
    'latency-rough':
      basis.latency !== null &&
      "The evidence does not show how much of today's p99 is the collector's doing, and these figures take it to be most. Real runs differ by a fifth, so a smaller change is no better than a guess.",
    'quiet-evidence':
      quiet &&
      'The program was so quiet that the two-minute timer sets its cycles, so this does not show what load costs. Record the busiest hour instead.',
    'pool-unknown':
      isTighter &&
      'These settings collect more often than any run that was seen. If the program uses sync.Pool, its pools may give way and save memory, or be refilled again and again at several times the CPU. Holes in spans that garbage filled may show, too. A second run near these settings would tell.',
  };
  return [
    ...Object.entries(messages).flatMap(([kind, message]) => (message ? [{ kind, message }] : [])),
    ...caveats.map((message) => ({ kind: 'thin-evidence', message })),
  ];
}
