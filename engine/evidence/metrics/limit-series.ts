// A container's limit over time, and the value that held for one process.
import { median } from '../../base/maths';
import type { Seconds } from '../../base/units';
import { type ContainerField, fieldOf, isContainerField, knownMetric } from './names';
import { placeOf } from './pod-labels';
import type { Labels } from './scrape';

/** A time in which a series kept one value. Times are Unix seconds. */
interface Spell {
  from: number;
  to: number;
  value: number;
}

export interface LimitSeries {
  place: Labels;
  field: ContainerField;
  spells: Spell[];
  /** The usual time between its samples; 0 if it has one. */
  step: Seconds;
}

/** When a process began, and when it was last seen, in Unix seconds. */
export interface Life {
  from: number;
  to: number;
}

/** Prometheus repeats a series' last sample for this long. */
export const LOOKBACK: Seconds = 300;
/** A cgroup with no limit may show the largest number that it can hold. */
const NO_LIMIT_FROM = 2 ** 60;
/** cAdvisor gives a limit in whole pages, and kube-state-metrics as it was written. */
const SAME_WITHIN = 0.01;

/** A sample with no time has NaN for it, and holds at every time. A value of 0 is no limit. */
export function limitSeries(
  labels: Labels,
  field: ContainerField,
  samples: Iterable<[at: number, value: number]>,
): LimitSeries {
  const ordered = [...samples].filter(([, value]) => value >= 0).sort(([a], [b]) => a - b);
  const spells: Spell[] = [];
  for (const [at, given] of ordered) {
    const [last, value] = [spells.at(-1), given < NO_LIMIT_FROM ? given : 0];
    if (Number.isNaN(at)) spells[0] = { from: -Infinity, to: Infinity, value };
    else if (last?.value === value) last.to = Math.max(last.to, at);
    else spells.push({ from: at, to: at, value });
  }
  const step = median(ordered.slice(1).map(([at], index) => at - ordered[index][0])) || 0;
  return { place: placeOf(labels), field, spells, step };
}

/** One result of an instant query, with its `__name__`. Null if it is not about a container. */
export function instantLimit(labels: Labels, value: number): LimitSeries | null {
  const metric = knownMetric(labels.__name__ ?? '');
  const field = metric && fieldOf(metric, labels);
  return field && isContainerField(field) ? limitSeries(labels, field, [[NaN, value]]) : null;
}

function heldIn({ from, to }: Spell, step: Seconds, life: Life): boolean {
  // An instant query may be made a little after the metrics were saved.
  if (from > life.to + (step === 0 ? LOOKBACK : 0)) return false;
  // What is left of an earlier pod of the same name ends soon after this process began.
  const isLeftOver = from < life.from && to <= life.from + LOOKBACK && to + step < life.to;
  return !isLeftOver;
}

/** The part of each series that is of the process's time. */
export function during(all: LimitSeries[], life: Life): LimitSeries[] {
  const held = all
    .map((series) => ({ ...series, spells: series.spells.filter((each) => heldIn(each, series.step, life)) }))
    .filter(({ spells }) => spells.length > 0);
  // A series that begins only as the process is last seen is the next pod's, if there is an older one.
  const older = held.filter(({ spells }) => spells[0].from < life.to);
  return held.filter(
    (series) => older.includes(series) || !older.some(({ field }) => field === series.field),
  );
}

export function isSameLimit(one: number, other: number): boolean {
  return Math.abs(one - other) <= Math.max(one, other) * SAME_WITHIN;
}

/** The values that held last, up to `end`. There are several only if series disagree, and none has replaced the others. */
export function lastValues(all: LimitSeries[], end: number): number[] {
  const lasts = all.map(({ spells, step }) => {
    const { from, to, value } = spells[spells.length - 1];
    return { from, to: Math.min(to, end), value, step };
  });
  const standing = lasts.filter(
    (old) => !lasts.some(({ from, step }) => from > old.from && old.to <= from + LOOKBACK + step),
  );
  const values = standing.map(({ value }) => value).sort((a, b) => a - b);
  return values.filter((value, index) => index === 0 || !isSameLimit(value, values[index - 1]));
}
