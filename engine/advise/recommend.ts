import { InputError } from '../base/errors';
import { formatSeconds, formatShare } from '../base/format';
import type { Seconds } from '../base/units';
import { planOf, todaysSettings } from '../predict/play-subject';
import { knownSteady, lacksRate } from '../predict/doubt';
import { Program } from '../predict/program';
import { basisWarnings, fitIsUnusable, type Warning } from '../predict/warnings';
import type { Advice, Budget, CurvePoint } from '../run/advice';
import type { Gomemlimit } from '../run/go-values';
import type { Basis } from '../run/prediction';
import { procsForQuota, SETTING_KEYS, type Settings } from '../run/settings';
import type { Subject } from '../run/subject';
import type { Point } from '../run/sweep';
import { reasonsFor, whyNothingFits } from './reasons';
import { bestInContainer, GOGC_LADDER, growthMargin, leastMemory } from './search';
import { snippetsOf } from './snippets';
import { Trials, wholeMiB } from './trials';

const SIMULATED_P99 =
  "A simulated p99 leaves out the delays of the machine, and a real one is often twice as long or more. For a real service, tune from its own evidence and today's p99.";
const RULE_OF_THUMB_SHARE = 0.9;
/** A rise in GC CPU is worth a warning from this factor, if it comes to this share of the processors. */
const COSTLY_RISE = 2;
const COSTLY_SHARE = 0.05;

/** Metrics add up a cycle's two pauses, so the longer is anything from half of their figure to all of it. */
function pauseIsHidden({ measured, longestPauseSeconds }: Basis, budget: Seconds): boolean {
  return measured === null && longestPauseSeconds > budget && longestPauseSeconds / 2 <= budget;
}

function pauseWarnings(
  { basis }: Subject,
  { maxPauseSeconds = Infinity }: Budget,
  advised: Point | null,
): Warning[] {
  if (basis && pauseIsHidden(basis, maxPauseSeconds))
    return [{ kind: 'pause-unknown', message: 'A trace or a gctrace log shows each pause by itself.' }];
  const longest = advised?.summary?.maxPauseSeconds ?? 0;
  const message = `The usual pause is within the budget. Stops of the world vary by chance, though, and one in this run took ${formatSeconds(longest)}. No setting prevents that.`;
  return longest > maxPauseSeconds ? [{ kind: 'pause-tail', message }] : [];
}

function recordedPauseOverBudget({ basis }: Subject, { maxPauseSeconds = Infinity }: Budget): string | null {
  if (!basis || basis.longestPauseSeconds <= maxPauseSeconds) return null;
  if (pauseIsHidden(basis, maxPauseSeconds))
    return `These metrics show a cycle whose two pauses add up to ${formatSeconds(basis.longestPauseSeconds)}, and cannot show whether each was within ${formatSeconds(maxPauseSeconds)}.`;
  return `The recording has a pause of ${formatSeconds(basis.longestPauseSeconds)}, which neither GOGC nor GOMEMLIMIT shortens, so a pause budget must be at least that.`;
}

function warningsFor({ program, today }: Trials, advised: Settings | null): Warning[] {
  const roomy = program.play({ ...today, gogc: 100, gomemlimit: 'off' }, {}, { samples: false });
  const grows = roomy.findings.some(({ kind }) => kind === 'live-heap-growing');
  const message =
    'The live heap is still growing at the end. Advice holds only for as far as it got, and no setting cures a leak. Record until it levels off.';
  return [
    ...(grows ? [{ kind: 'live-heap-growing', message }] : []),

    ...(program.basis
      ? basisWarnings(program.basis, advised && { ...advised, gomaxprocs: program.basis.recorded.gomaxprocs })
      : []),
  ];
}

/** Advice that fits only by spending far more CPU than today says so first. */
function costWarnings(today: Point, advised: Point | null, budget: Budget): Warning[] {
  const [before, after] = [today, advised].map((point) => point?.steady?.gcCpuShare ?? 0);
  if (budget.maxGcCpuShare !== undefined || after < Math.max(COSTLY_SHARE, before * COSTLY_RISE)) return [];
  const message = `These settings fit by spending CPU: GC goes from ${formatShare(before)} of it to ${formatShare(after)}. ${budget.maxMemoryBytes === undefined ? 'A CPU budget' : 'A larger container'} would avoid that.`;
  return [{ kind: 'costs-cpu', message }];
}

/** Evidence does not show how much of today's tail is the collector's, and a budget may be met only if much of it is. */
function latencyWarnings({ program, budget }: Trials, advised: Settings | null): Warning[] {
  if (!advised || budget.maxP99Seconds === undefined) return [];
  const latencyCase = program.basis?.latency?.cases.at(0);
  if (!latencyCase) return [{ kind: 'latency-simulated', message: SIMULATED_P99 }];
  const p99 = program.settledP99(advised, { latencyCase }) ?? 0;
  if (p99 <= budget.maxP99Seconds) return [];
  const message = `These settings meet the p99 budget only if the collector causes most of today's tail, which this evidence cannot show. If something else does, p99 hardly changes. Try them on one instance, and compare its p99 with the others'.`;
  return [{ kind: 'latency-unsure', message }];
}

/** The ladder of GOGC under the advised limit, which shows what more or less memory would buy. */
function curveOf(trials: Trials, gomemlimit: Gomemlimit): CurvePoint[] {
  return GOGC_LADDER.map((gogc) => {
    const { settings, failure } = trials.trial({ gogc, gomemlimit });
    return {
      settings,
      steady: knownSteady(trials.program.basis, trials.program.atPeak(settings).steady),
      fits: failure === null,
    };
  });
}

/** Today is what was recorded, so at the recorded settings the evidence's own figures stand over the replay's. */
function asRecorded(point: Point, basis: Basis | null): Point {
  if (!point.summary || !basis || SETTING_KEYS.some((key) => point.settings[key] !== basis.recorded[key]))
    return point;
  const peakRssBytes = basis.recordedRssBytes;
  // Metrics only sample RSS, so the model may know of a higher peak than they saw.
  if (!basis.measured)
    return {
      ...point,
      summary: {
        ...point.summary,
        peakRssBytes: Math.max(peakRssBytes ?? 0, point.summary.peakRssBytes ?? 0),
      },
    };
  return {
    ...point,
    summary: {
      ...point.summary,
      ...basis.measured,
      peakRssBytes,
      maxPauseSeconds: basis.longestPauseSeconds,
    },
  };
}

export function trialsFor(subject: Subject, given: Budget): Trials {
  const plan = planOf(subject);
  const onlyCpu = (given.maxGcCpuShare ?? given.maxP99Seconds) !== undefined;
  const budget = {
    ...given,
    maxMemoryBytes:
      given.maxMemoryBytes ??
      (onlyCpu
        ? undefined
        : (plan.workload.containerMemory ?? subject.basis?.container.memoryBytes ?? undefined)),
  };
  if ((budget.maxMemoryBytes ?? budget.maxPauseSeconds) === undefined && !onlyCpu)
    throw new InputError("give the container's memory, or a budget for GC CPU, p99 or pauses");
  if (budget.maxP99Seconds !== undefined && !plan.segments.some(({ requests }) => requests))
    throw new InputError(
      subject.basis
        ? "a p99 budget needs the program's rate of requests, and its p50 and p99 today"
        : 'a p99 budget needs requests; add a line such as "requests: 2000/s" to the workload',
    );
  // The budget, not the workload, says how large the container is.
  const program = new Program(
    { ...plan, workload: { ...plan.workload, containerMemory: undefined } },
    subject.basis,
  );
  return new Trials(program, todaysSettings(subject), budget);
}

/** Where the quota throttles today's Ps, the trials start from the GOMAXPROCS that Go 1.25 would choose. */
export function withProcsCured(trials: Trials): Trials {
  const { program, today, budget } = trials;
  const gomaxprocs = today.cpuQuota === 'off' ? Infinity : procsForQuota(today.cpuQuota);
  if (gomaxprocs >= today.gomaxprocs) return trials;
  const isThrottled = program
    .play(today, {}, { samples: false })
    .findings.some(({ kind }) => kind === 'throttled');
  if (!isThrottled) return trials;
  // With fewer Ps, requests queue longer while marking, which can cost more than the throttling did.
  const [before, after] = [today.gomaxprocs, gomaxprocs].map(
    (procs) => program.settledP99({ ...today, gomaxprocs: procs }) ?? 0,
  );
  return after <= before ? new Trials(program, { ...today, gomaxprocs }, budget) : trials;
}

/** Within a container, the setting at the knee of GC CPU; with only a CPU budget, the one with the least memory. */
export function recommend(subject: Subject, given: Budget): Advice {
  const asToday = trialsFor(subject, given);
  const trials = withProcsCured(asToday);
  const setsProcs = trials !== asToday;
  const { budget } = trials;
  const { maxMemoryBytes } = budget;
  const today = asRecorded(asToday.point({}), subject.basis);
  const objection =
    recordedPauseOverBudget(subject, budget) ??
    (subject.basis && fitIsUnusable(subject.basis)
      ? 'No advice is given from evidence that the model cannot repeat.'
      : lacksRate(subject.basis) && (budget.maxGcCpuShare ?? budget.maxP99Seconds) !== undefined
        ? 'No budget for CPU or latency can be held to evidence that tells no rate.'
        : null);
  const settings = objection
    ? null
    : ((maxMemoryBytes === undefined ? leastMemory : bestInContainer)(trials)?.settings ?? null);
  const advised = settings && trials.point(settings);
  const stressed = settings && trials.stressedPoint(settings);
  const margin = settings && growthMargin(trials, settings);
  const thumb =
    maxMemoryBytes !== undefined && trials.hasLimit
      ? { gogc: 100, gomemlimit: wholeMiB(maxMemoryBytes * RULE_OF_THUMB_SHARE) }
      : null;
  return {
    settings,
    summary: advised?.summary ?? null,
    warnings: [
      ...costWarnings(today, advised, budget),
      ...latencyWarnings(trials, settings),
      ...pauseWarnings(subject, budget, advised),
      ...warningsFor(trials, settings),
    ],
    reasons:
      advised && stressed
        ? [
            ...(setsProcs
              ? [
                  `GOMAXPROCS=${advised.settings.gomaxprocs} fits the quota. Today's ${today.settings.gomaxprocs} Ps spend it early whenever they mark, and then every thread waits.`,
                ]
              : []),
            ...reasonsFor(trials, advised, stressed, margin),
          ]
        : objection
          ? [objection]
          : whyNothingFits(trials, today),
    advised,
    stressed,
    maxLiveBytes: margin && Math.round(margin * (advised?.settledLiveBytes ?? 0)),
    snippets: settings && snippetsOf(settings, setsProcs),
    today,
    todayFits: !today.deathSpiral && asToday.trial({}).plainFailure === null,
    ruleOfThumb: thumb && trials.point(thumb),
    ruleOfThumbFits: thumb && trials.trial(thumb).plainFailure === null,
    curve: curveOf(trials, settings?.gomemlimit ?? 'off'),
    budget,
  };
}
