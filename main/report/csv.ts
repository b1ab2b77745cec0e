import { stringify } from 'csv-stringify/sync';
import { pointStatus } from '../../engine/advise/pareto';
import { recordOf } from '../../engine/base/records';
import { FIGURE_KEYS } from '../../engine/run/figures';
import { judge } from '../../engine/experiment/judge';
import type { Experiment } from '../../engine/run/experiment';
import { steadyOf } from '../../engine/run/outlook';
import type { Run } from '../../engine/run/run';
import type { Survey } from '../../engine/run/survey';
import type { Sweep } from '../../engine/run/sweep';

function toCsv(rows: object[], columns: string[]): string {
  // A spreadsheet runs a cell that starts with = + - or @, even after spaces. An apostrophe makes it text.
  const asText = (value: string): string => (/^\s*[=+\-@＝＋－＠]|^[\t\r]/.test(value) ? `'${value}` : value);
  return stringify(rows, {
    header: true,
    columns,
    cast: { string: asText, boolean: String },
    quoted_match: /[;\t]/,
  });
}

/** A row for each cycle, or for each snapshot of metrics. An unknown figure is an empty cell. */
export function cyclesCsv(runs: Run[]): string {
  const rows = runs.flatMap(({ id, name, kind, cycles, metrics }) =>
    (metrics?.snapshots ?? cycles).map((row) => ({ run: id, name, kind, ...row })),
  );
  const firsts = runs.map(({ cycles, metrics }) => metrics?.snapshots[0] ?? cycles.at(0) ?? { n: null });
  return toCsv(rows, [...new Set(['run', 'name', 'kind', ...firsts.flatMap((row) => Object.keys(row))])]);
}

function prefixed(prefix: string, figures?: object | null): object {
  return Object.fromEntries(Object.entries(figures ?? {}).map(([key, value]) => [`${prefix}.${key}`, value]));
}

export function pointsCsv({ id, name, points }: Sweep): string {
  const rows = points.map((point) => ({
    sweep: id,
    name,
    ...point.settings,
    status: pointStatus(point),
    ...(point.summary && recordOf(FIGURE_KEYS, (key) => point.summary?.[key])),
    ...prefixed('steady', point.steady),
    ...prefixed('usual', point.outlook && steadyOf(point.outlook.usual)),
    ...prefixed('latency', point.summary?.latency),
  }));
  // A refused point has no figures, so it cannot name the columns.
  return toCsv(rows, Object.keys(rows.find((row) => 'cycles' in row) ?? rows.at(0) ?? { sweep: id }));
}

/** A row for each run of each arm. */
export function trialsCsv(experiment: Experiment): string {
  const { id, name, arms, design } = judge(experiment);
  const rows = arms.flatMap(({ label, settings, runs }) =>
    runs.map(({ id: run, repeat, outcome, summary, host }) => ({
      experiment: id,
      name,
      on: design.on,
      arm: label,
      repeat: repeat + 1,
      run,
      outcome,
      ...settings,
      ...recordOf(FIGURE_KEYS, (key) => summary?.[key]),
      goVersion: host?.goVersion,
      goExperiment: host?.goExperiment,
    })),
  );
  return toCsv(rows, Object.keys(rows.at(0) ?? { experiment: id }));
}

export function servicesCsv({ services }: Survey): string {
  const rows = services.map(({ finding, today, settings, guesses, notes, ...figures }) => ({
    ...figures,
    finding: finding?.kind,
    'today.gogc': today?.gogc,
    'today.gomemlimit': today?.gomemlimit,
    gogc: settings?.gogc,
    gomemlimit: settings?.gomemlimit,
    gomaxprocs: settings?.gomaxprocs,
    guessed: [...new Set(guesses.map(({ about }) => about))].join(' '),
    notes: [...notes, ...guesses.map(({ message }) => message)].join(' '),
  }));
  return toCsv(rows, Object.keys(rows.at(0) ?? { name: '' }));
}
