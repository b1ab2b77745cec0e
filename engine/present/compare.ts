import { InputError } from '../base/errors';
import { formatShare, listed, plural } from '../base/format';
import type { Share } from '../base/units';
import { type Figure, type FigureKey, figuresFor, RANKED_FIGURES, type Summary } from '../run/figures';
import { isMeasured, type Run } from '../run/run';
import {
  assignmentOf,
  formatSetting,
  isNotable,
  SETTING_KEYS,
  type SettingKey,
  settingOf,
} from '../run/settings';
import type { TextTable } from './tables';

export const MAX_COMPARED = 8;

export type Compared = Pick<Run, 'id' | 'kind' | 'name' | 'settings' | 'summary'>;

export interface Comparison {
  /** For each run, the shortest name that tells it from the others. */
  labels: string[];
  baseline: number;
  differingSettings: { label: string; values: string[] }[];
  /** One sentence for each run but the baseline. */
  trades: string[];
}

/** Smaller differences are not worth a word. */
const NOTICEABLE = 0.03;

export function checkComparable(count: number): void {
  if (count < 2 || count > MAX_COMPARED)
    throw new InputError(`a comparison takes 2 to ${MAX_COMPARED} runs, not ${count}`);
}

/** The relative change; null if either side is unknown. */
export function change(from: number | null, to: number | null): number | null {
  if (from === null || to === null) return null;
  return from === to ? 0 : (to - from) / from;
}

function times(ratio: number): string {
  return `${Number(ratio.toPrecision(ratio >= 100 ? 3 : 2)).toLocaleString('en-US')}×`;
}

export function formatChange(relative: number | null): string {
  if (relative === null) return '';
  if (relative === Infinity) return 'up from 0';
  if (Math.abs(relative) < 0.0005) return 'same';
  return relative >= 2
    ? times(relative + 1)
    : `${relative > 0 ? '+' : '−'}${formatShare(Math.abs(relative))}`;
}

/** Puts a relative change into words, such as "35% less GC CPU". */
type Wording = (relative: number) => string;

function amountOf(noun: string): Wording {
  return (relative) => {
    if (relative === Infinity) return `more ${noun}`;
    if (relative >= 1) return `${times(relative + 1)} the ${noun}`;
    if (relative <= -0.9 && relative > -1)
      return `1/${times(1 / (relative + 1)).slice(0, -1)} of the ${noun}`;
    return `${Math.round(Math.abs(relative) * 100)}% ${relative > 0 ? 'more' : 'less'} ${noun}`;
  };
}

function longestPause(relative: number): string {
  if (relative === Infinity || relative === -1) return relative > 0 ? 'pauses' : 'no pauses';
  if (relative >= 1) return `a worst pause ${times(relative + 1)} as long`;
  if (relative <= -0.9) return `a worst pause ${times(1 / (relative + 1))} shorter`;
  return `a worst pause ${Math.round(Math.abs(relative) * 100)}% ${relative > 0 ? 'longer' : 'shorter'}`;
}

const ASPECTS: [FigureKey, Wording][] = [
  ['gcCpuSeconds', amountOf('GC CPU')],
  ['peakHeapBytes', amountOf('peak heap')],
  ['p99LatencySeconds', amountOf('p99 latency')],
  ['maxPauseSeconds', longestPause],
];

/** The mean pause of a few cycles moves by chance, but seldom by this factor. */
const PAUSE_CHANCE = 1.5;

/** A model draws its stops at random, so where pauses are only stops, the longest tells nothing unless the mean moved too. */
function pausesDifferByChance(...summaries: [Summary, Summary]): boolean {
  const [before, after] = summaries.map(
    ({ totalPauseSeconds, cycles }) => (totalPauseSeconds ?? 0) / (cycles ?? 0),
  );
  return (
    summaries.every(({ backgroundCpuSeconds }) => (backgroundCpuSeconds ?? 0) > 0) &&
    Math.max(before / after, after / before) < PAUSE_CHANCE
  );
}

/** What `other` gains and pays against `baseline`, as the rest of a sentence. */
function tradeOf(baselineRun: Compared, otherRun: Compared): string {
  const [baseline, other] = [baselineRun.summary, otherRun.summary];
  // A model has no stalls of the machine, so its longest pause would nearly always beat a measured one.
  const tellsPauses = isMeasured(baselineRun)
    ? isMeasured(otherRun)
    : !isMeasured(otherRun) && !pausesDifferByChance(baseline, other);
  const aspects = ASPECTS.filter(([key]) => tellsPauses || key !== 'maxPauseSeconds');
  const changes = aspects
    .map(([key, wording]) => ({
      relative: change(baseline[key], other[key]) ?? 0,
      wording,
    }))
    .filter(({ relative }) => Math.abs(relative) >= NOTICEABLE);
  const side = (sign: number): string =>
    listed(
      changes
        .filter(({ relative }) => Math.sign(relative) === sign)
        .map(({ relative, wording }) => wording(relative)),
    );
  const [gains, costs] = [side(-1), side(1)];
  const trade =
    gains && costs
      ? `has ${gains}, for ${costs}`
      : gains || costs
        ? `has ${gains || costs}`
        : 'behaves about the same';
  const [baselineIsCut, isCut] = [baseline, other].map((each) => each.outOfMemoryAtSeconds !== null);
  const faults = [
    other.lostObjects ? `loses ${plural(other.lostObjects, 'reachable object')}` : '',
    isCut && !baselineIsCut ? 'runs out of memory before the end' : '',
  ].filter(Boolean);
  const verdict = faults.length > 0 ? `${trade}, but it ${listed(faults)}` : trade;
  if (!baselineIsCut) return verdict;
  return `${verdict}. ${isCut ? 'Both run' : 'Only the baseline runs'} out of memory before the end`;
}

function labelsOf(runs: Compared[], differing: SettingKey[]): string[] {
  const sameName = runs.every((run) => run.name === runs[0].name);
  const mixedKinds = runs.some((run) => isMeasured(run) !== isMeasured(runs[0]));
  const labels = runs.map((run) => {
    const settings = differing
      .filter(
        (key) =>
          run.settings[key] !== null && new Set(runs.flatMap((each) => each.settings[key] ?? [])).size > 1,
      )
      .map((key) => assignmentOf(key, run.settings[key]));
    const own = [sameName ? '' : run.name, ...settings].filter(Boolean).join(' ');
    if (!mixedKinds) return own || run.name;
    return own ? `${own} (${run.kind})` : `the ${run.kind} run`;
  });
  const isShared = (label: string): boolean => labels.indexOf(label) !== labels.lastIndexOf(label);
  return labels.map((label, index) => (isShared(label) ? `${label} #${runs[index].id ?? index + 1}` : label));
}

export function compare(runs: Compared[], baseline = 0): Comparison {
  checkComparable(runs.length);
  const differing = SETTING_KEYS.filter(
    (key) =>
      new Set(runs.map((run) => run.settings[key])).size > 1 &&
      runs.some((run) => isNotable(run.settings, key)),
  );
  const differingSettings = differing.map((key) => ({
    label: settingOf(key).label,
    values: runs.map((run) => formatSetting(key, run.settings[key])),
  }));
  const labels = labelsOf(runs, differing);
  const base = runs[baseline].summary;
  const trades = runs.flatMap((run, index) => {
    if (index === baseline) return [];
    const work = change(base.allocatedBytes, run.summary.allocatedBytes) ?? 0;
    const caveat =
      Math.abs(work) > 0.15 ? ` It allocated ${amountOf('memory')(work)}, so the work differs too.` : '';
    return [`Against ${labels[baseline]}, ${labels[index]} ${tradeOf(runs[baseline], run)}.${caveat}`];
  });
  return { labels, baseline, differingSettings, trades };
}

/** The settings that differ, then each figure with its difference from the baseline. */
export function comparisonTable(
  runs: Compared[],
  { labels, baseline, differingSettings }: Comparison,
): TextTable {
  const cell = ({ key, format }: Figure, index: number): string => {
    const value = runs[index].summary[key];
    const difference = index === baseline ? '' : formatChange(change(runs[baseline].summary[key], value));
    return difference ? `${format(value)} (${difference})` : format(value);
  };
  return {
    columns: [
      { label: '', isText: true },
      ...labels.map((label, index) => ({ label: index === baseline ? `${label} (baseline)` : label })),
    ],
    rows: [
      ['Kind', ...runs.map((run) => run.kind)],
      ...differingSettings.map(({ label, values }) => [label[0].toUpperCase() + label.slice(1), ...values]),
      ...figuresFor(
        RANKED_FIGURES,
        runs.map(({ summary }) => summary),
      ).map((figure) => [figure.label, ...runs.map((_, index) => cell(figure, index))]),
    ],
  };
}

export interface Regression {
  figure: FigureKey;
  baseline: number;
  value: number;
  message: string;
}

const GATED = RANKED_FIGURES.filter(({ gated }) => gated);

/** The figures in which `other` is worse than `baseline` by more than `allowed`. `areModels` is whether neither was measured. */
export function regressions(
  baseline: Summary,
  other: Summary,
  allowed: Share,
  areModels = false,
): Regression[] {
  return GATED.flatMap(({ key, label, format, optional }) => {
    const [before, after] = [baseline[key], other[key]];
    // A baseline from before there were requests holds nothing against them.
    if (optional && before === null) return [];
    if (optional && after === null)
      throw new InputError(`${label} is known only in the baseline, so a regression cannot be ruled out`);
    if (before === null || after === null)
      throw new InputError(`${label} is unknown in a run with no cycle, so a regression cannot be ruled out`);
    const relative = change(before, after) ?? 0;
    if (relative <= allowed + 1e-12) return [];
    if (areModels && key === 'maxPauseSeconds' && pausesDifferByChance(baseline, other)) return [];
    const message = `${label} is worse: ${format(before)} became ${format(after)} (${formatChange(relative)}; ${formatShare(allowed)} is allowed)`;
    return [{ figure: key, baseline: before, value: after, message }];
  });
}
