// What the history says of an experiment, of advice or of a sweep without opening it.
import { pointStatus } from '../advise/pareto';
import { formatBytes, formatCount, formatSeconds, formatShare, listed, plural } from '../base/format';
import { keysOf } from '../base/records';
import { variedKeys } from '../experiment/arms';
import { judge, outcomeOfRuns } from '../experiment/judge';
import type { Budget, StoredAdvice } from '../run/advice';
import { factorsOf } from '../run/axes';
import { type Experiment, type Factors, runCounts } from '../run/experiment';
import { hasDied, OUTCOME_TEXTS, OUTCOMES } from '../run/outcome';
import type { Inquiry } from '../run/pack';
import { formatSetting, type SettingKey, settingOf, type SettingValue } from '../run/settings';
import type { Sweep } from '../run/sweep';
import { adviceHeadline } from './advice-text';
import { answerOf } from './experiment-answer';
import { sweepVerdict } from './sweep-text';

export interface Outline {
  question: string;
  answer: string;
  /** The settings that differed, with their values. */
  differs: string;
  /** Empty if nothing did. */
  failed: string;
}

const MAX_VALUES = 7;

function factorText(key: SettingKey, values: SettingValue[]): string {
  const texts = [...new Set(values)].map((value) => formatSetting(key, value));
  const some = texts.length > MAX_VALUES ? `${texts[0]} to ${texts.at(-1)}` : texts.join(', ');
  return key === 'collector' ? some : `${settingOf(key).label} ${some}`;
}

function factorsText(factors: Factors): string {
  return keysOf(factors)
    .map((key) => factorText(key, factors[key] ?? []))
    .join(' · ');
}

/** The answer costs a test of every figure, so it is left out until asked for. */
export function outlineOfExperiment(experiment: Experiment, withAnswer: boolean): Outline {
  const { arms, design, question, command } = experiment;
  const { finished, planned } = runCounts(experiment);
  const outcomes = arms.map(({ runs }) => outcomeOfRuns(runs));
  const deaths = OUTCOMES.filter(hasDied).flatMap((outcome) => {
    const count = outcomes.filter((each) => each === outcome).length;
    return count > 0 ? `${count} of ${plural(arms.length, 'arm')} ${OUTCOME_TEXTS[outcome]}` : [];
  });
  const differs = [
    ...(design.subjects.length > 1 && !command ? [plural(design.subjects.length, 'workload')] : []),
    ...variedKeys(arms).map((key) =>
      factorText(
        key,
        arms.flatMap(({ settings }) => settings[key] ?? []),
      ),
    ),
    ...(design.on === 'model' ? [] : [`on ${command ? 'a command' : 'real Go'}`]),
  ];
  return {
    question,
    answer: withAnswer && finished > 0 ? answerOf(judge(experiment).arms).join(' ') : '',
    differs: differs.join(' · '),
    failed: [
      ...deaths,
      ...(finished < planned ? [`only ${finished} of ${plural(planned, 'run')} made`] : []),
    ].join('; '),
  };
}

function budgetText({ maxMemoryBytes, maxGcCpuShare, maxP99Seconds, maxPauseSeconds }: Budget): string {
  const parts = [
    maxMemoryBytes !== undefined && formatBytes(maxMemoryBytes),
    maxGcCpuShare !== undefined && `${formatShare(maxGcCpuShare)} of the CPU`,
    maxP99Seconds !== undefined && `a p99 of ${formatSeconds(maxP99Seconds)}`,
    maxPauseSeconds !== undefined && `pauses of ${formatSeconds(maxPauseSeconds)}`,
  ];
  return listed(parts.filter((part) => part !== false));
}

function outlineOfAdvice(advice: StoredAdvice): Outline {
  const { settings, today } = advice;
  const changed = keysOf(today.settings).filter((key) => settings && settings[key] !== today.settings[key]);
  return {
    question: `Which settings keep ${advice.name} within ${budgetText(advice.budget)}?`,
    answer: adviceHeadline(advice),
    differs: changed
      .map(
        (key) =>
          `${settingOf(key).label} ${formatSetting(key, today.settings[key])} to ${formatSetting(key, settings?.[key] ?? null)}`,
      )
      .join(' · '),
    failed: '',
  };
}

function outlineOfSweep(sweep: Sweep): Outline {
  const { points, total } = sweep;
  const failing = points.filter((point) => pointStatus(point) !== '').length;
  const failed = [
    failing > 0 && `${formatCount(failing)} of ${plural(points.length, 'setting')} failed or thrashed`,
    points.length < total && `only ${formatCount(points.length)} of ${plural(total, 'point')} made`,
  ];
  return {
    question: '',
    answer: sweepVerdict(sweep)[0],
    differs: factorsText(factorsOf(sweep.axes)),
    failed: failed.filter(Boolean).join('; '),
  };
}

export function outlineOf(inquiry: Inquiry): Outline {
  if (inquiry.kind === 'experiment') return outlineOfExperiment(inquiry, true);
  return inquiry.kind === 'advice' ? outlineOfAdvice(inquiry) : outlineOfSweep(inquiry);
}
