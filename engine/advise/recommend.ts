import { formatSeconds, plural } from '../base/format';
import { knownSteady, peakOf } from '../predict/outlook';
import { guessedKeys } from '../predict/program';
import type { Advice, Budget, CurvePoint, Warning } from '../run/advice';
import type { Candidate } from '../run/candidate';
import type { Gomemlimit } from '../run/go-values';
import { type Basis, lacksRate } from '../run/prediction';
import { SETTING_KEYS, type Settings } from '../run/settings';
import type { Subject } from '../run/subject';
import type { Point } from '../run/sweep';
import { type Judge, stressOf, wholeMiB } from './judge';
import { judgeOf } from './pods';
import { pointAt, workAt } from './point';
import { reasonsFor, whyNothingFits } from './reasons';
import { type Choice, choose, fewerProcs, GOGC_LADDER, growthMargin, leastSafeContainer } from './search';
import { snippetsOf } from './snippets';
import { warningsOf } from './warnings';

const RULE_OF_THUMB_SHARE = 0.9;

interface Objection extends Choice {
  reason: string;
  warnings: Warning[];
}

/** Why no setting can be held to this budget on this evidence. */
function objectionTo({ budget, pod }: Judge): Objection | null {
  const { basis } = pod.program;
  const { maxPauseSeconds = Infinity, maxGcCpuShare, maxP99Seconds } = budget;
  const longest = basis?.longestPauseSeconds ?? 0;
  const no = (verdict: Choice['verdict'], reason: string, warnings: Warning[] = []): Objection => ({
    verdict,
    change: null,
    reason,
    warnings,
  });
  // Metrics add up a cycle's two pauses, so the longer is anything from half of their figure to all of it.
  if (basis?.source === 'metrics' && longest > maxPauseSeconds && longest / 2 <= maxPauseSeconds)
    return no(
      'unknown',
      `These metrics show a cycle whose two pauses add up to ${formatSeconds(longest)}, and cannot show whether each was within ${formatSeconds(maxPauseSeconds)}.`,
      [{ kind: 'pause-unknown', message: 'A trace or a gctrace log shows each pause by itself.' }],
    );
  if (longest > maxPauseSeconds)
    return no(
      'over',
      `The recording has a pause of ${formatSeconds(longest)}, which neither GOGC nor GOMEMLIMIT shortens, so a pause budget must be at least that.`,
    );
  if (basis?.source === 'figures' && maxPauseSeconds < Infinity)
    return no('unknown', 'These figures say nothing of pauses. A trace or a gctrace log does.');
  return lacksRate(pod.program.basis) && (maxGcCpuShare ?? maxP99Seconds) !== undefined
    ? no('unknown', 'No budget for CPU or latency can be held to evidence that tells no rate.')
    : null;
}

/** The ladder of GOGC under the advised limit, which shows what more or less memory would buy. */
function curveOf(judge: Judge, gomemlimit: Gomemlimit): CurvePoint[] {
  const { program, today } = judge.pod;
  return GOGC_LADDER.map((gogc) => {
    const change = { ...fewerProcs(judge), gogc, gomemlimit };
    const settings = { ...today, ...change };
    const { cyclesPerMinute, gcCpuShare } = program.settled('mean', settings).steady;
    return {
      settings,
      steady: knownSteady(program.basis, { ...peakOf(program, settings), cyclesPerMinute, gcCpuShare }),
      fits: !judge.fault(change, judge.stress),
    };
  });
}

/** Under stress, in the candidate whose RSS is then highest. Stress adds no requests, so it says nothing of latency. */
function stressedPoint({ pod: { program }, stress }: Judge, settings: Settings): Point {
  const at = (candidate: Candidate): ReturnType<typeof program.settled> =>
    program.settled('peak', settings, candidate, stressOf(stress));
  const rss = (candidate: Candidate): number => at(candidate).steady.peakRssBytes ?? Infinity;
  const worst = program.candidates.reduce((most, each) => (rss(each) > rss(most) ? each : most));
  const work = workAt(program, settings, worst, false, stressOf(stress));
  const { steady, deathSpiral } = at(worst);
  return {
    ...work,
    outlook: null,
    steady: knownSteady(program.basis, steady),
    deathSpiral: work.deathSpiral || deathSpiral,
  };
}

/** At the recorded settings, the evidence's own totals stand over the replay's. */
function asRecorded(point: Point, basis: Basis | null): Point {
  const { summary, settings } = point;
  if (!summary || !basis || SETTING_KEYS.some((key) => settings[key] !== basis.recorded[key])) return point;
  const { measured, recordedRssBytes, longestPauseSeconds } = basis;
  // Metrics only sample RSS, so the model may know of a higher peak than they saw.
  const seen = measured
    ? { ...measured, peakRssBytes: recordedRssBytes, maxPauseSeconds: longestPauseSeconds }
    : { peakRssBytes: Math.max(recordedRssBytes ?? 0, summary.peakRssBytes ?? 0) };
  return { ...point, summary: { ...summary, ...seen } };
}

function adviceBy(judge: Judge): Advice {
  const { budget, pod } = judge;
  const { program, containerBytes } = pod;
  const objection = objectionTo(judge);
  const { verdict, change } = objection ?? choose(judge);
  const settings = change && { ...pod.today, ...change };
  const today = asRecorded(pointAt(program, pod.today, 'full'), program.basis);
  const advised = settings && pointAt(program, settings, 'full');
  const stressed = settings && stressedPoint(judge, settings);
  const margin = change && growthMargin(judge, change);
  const safeContainerBytes =
    verdict === 'safe' || objection || containerBytes === Infinity ? null : leastSafeContainer(judge);
  const thumb =
    containerBytes < Infinity && judge.hasLimit
      ? { ...fewerProcs(judge), gogc: 100, gomemlimit: wholeMiB(containerBytes * RULE_OF_THUMB_SHARE) }
      : null;
  const { warnings, footnotes } = warningsOf(judge, today, advised);
  const { basis } = program;
  const leftAlone = basis ? guessedKeys(basis).filter((key) => settings?.[key] === basis.recorded[key]) : [];
  const outcome = { verdict, today, margin, safeContainerBytes, leftAlone };
  return {
    verdict,
    settings,
    summary: advised?.summary ?? null,
    warnings: [...(objection?.warnings ?? []), ...warnings],
    footnotes,
    reasons: objection
      ? [objection.reason]
      : advised && stressed
        ? reasonsFor(judge, { ...outcome, advised, stressed })
        : whyNothingFits(judge, outcome),
    safeContainerBytes,
    advised,
    stressed,
    maxLiveBytes:
      margin && Math.round(margin * (basis?.anchor.peakLive ?? 1) * (advised?.settledLiveBytes ?? 0)),
    snippets: settings && snippetsOf(settings, settings.gomaxprocs !== pod.today.gomaxprocs, leftAlone),
    today,
    todayFits: !today.deathSpiral && (!judge.fault({}, 0) || judge.wasSeenToFit),
    ruleOfThumb: thumb && pointAt(program, { ...pod.today, ...thumb }, 'full'),
    ruleOfThumbFits: thumb && !judge.fault(thumb, 0),
    curve: curveOf(judge, settings?.gomemlimit ?? 'off'),
    budget,
  };
}

/** Within a container, the setting at the knee of GC CPU; with only a CPU budget, the one with the least memory. */
export function recommend(subject: Subject, budget: Budget): Advice {
  return adviceBy(judgeOf([subject], budget));
}

/** Advice that holds for all of a service's processes. `count` is how many of them the subjects stand for. */
export function recommendForAll(
  subjects: Subject[],
  budget: Budget,
  count: number,
): Advice & { worstProcess: string } {
  const judge = judgeOf(subjects, budget);
  const [advice, { name }] = [adviceBy(judge), judge.pod];
  const others =
    count === subjects.length
      ? 'each of the others'
      : 'those that lead in live heap, RSS, stacks and allocation';
  const named = `Of ${plural(count, 'process', 'processes')}, "${name}" is the worst, and the figures here are its own. The verdict also holds for ${others}.`;
  return { ...advice, worstProcess: name, reasons: count > 1 ? [named, ...advice.reasons] : advice.reasons };
}
