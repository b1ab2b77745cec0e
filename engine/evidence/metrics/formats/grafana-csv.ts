// Grafana's "Download CSV": a column of times and one for each series, or in old releases a row for each value.
import { dsvFormat } from 'd3-dsv';
import { InputError } from '../../../base/errors';
import { quoted } from '../../../base/format';
import { maxOf, sumOf } from '../../../base/maths';
import { COUNTERS } from '../../../run/metrics';
import type { Format } from './format';
import { type Cell, isBlank, parseCell, parseTime, showsDecimalComma } from './grafana-cells';
import { type Legend, readLegend, splitUnit } from './grafana-legends';

/** The header may come after Excel's `sep=` line, or a title. */
const HEADER =
  /^(?:[^\r\n]{0,200}(?:\r\n?|\n)){0,4}?(?= *"?Time(?:stamp)?"? *([,;\t])|[^\r\n{[][^\r\n]{0,2000}?([,;\t]) *"?Time"? *(?:[,;\t\r\n]))/i;
/** Logs are exported in the same way. */
const LOG_COLUMN = /[,;\t]"?(?:line|message|msg|log|body|content)"?(?:[,;\t]|$)|\bgc \d+ @/im;
const NEEDED =
  "A prediction needs go_memstats_next_gc_bytes, and go_memstats_alloc_bytes_total or go_gc_duration_seconds_count; process_resident_memory_bytes makes advice safer. Set each query's legend to {{__name__}} {{instance}}, and export again";
/** A rounded counter gives a rate only if it rose by this many steps of its last digit. */
const TELLING_STEPS = 20;
/** A counter falls only at a restart. One that falls in this share of its rows is a rate under the counter's name. */
const MAX_FALLING_SHARE = 0.2;

interface Entry {
  row: number;
  time: string;
  text: string;
}
type Value = Cell & { at: number };

function columnsOf(text: string): Map<string, Entry[]> {
  const [before = '', after, delimiter = after] = HEADER.exec(text) ?? [];
  const [header = [], ...rows] = dsvFormat(delimiter ?? ',').parseRows(text.slice(before.length).trimStart());
  const firstRow = before.split(/\r\n?|\n/).length + 1;
  const names = header.map((name) => name.trim());
  const twice = names.find((name, index) => names.indexOf(name) !== index && readLegend(name));
  if (twice)
    throw new InputError(`two columns are headed "${twice}", so their pods cannot be told apart. ${NEEDED}`);
  const timeAt = Math.max(
    0,
    names.findIndex((name) => /^time(?:stamp)?$/i.test(name)),
  );
  const columns = new Map<string, Entry[]>();
  const add = (legend: string, entry: Entry): void => {
    if (!columns.has(legend)) columns.set(legend, []);
    if (!isBlank(entry.text)) columns.get(legend)?.push(entry);
  };
  rows.forEach((untrimmed, index) => {
    const [row, cells] = [firstRow + index, untrimmed.map((cell) => cell.trim())];
    if (cells.every(isBlank)) return;
    if (/^series$/i.test(names[0])) return add(cells[0], { row, time: cells[1] ?? '', text: cells[2] ?? '' });
    names.forEach(
      (name, at) =>
        at !== timeAt && name && add(name, { row, time: cells[timeAt] ?? '', text: cells[at] ?? '' }),
    );
  });
  return columns;
}

function valuesOf(legend: string, entries: Entry[], commaIsDecimal: boolean): Value[] {
  const { unit } = splitUnit(legend);
  return entries
    .map(({ row, time, text }) => {
      const [at, cell] = [parseTime(time), parseCell(/\d$/.test(text) ? text + unit : text, commaIsDecimal)];
      if (at === null)
        throw new InputError(`row ${row}: "${time}" is not a time; write it like 2026-01-31 14:05:00`);
      if (!cell)
        throw new InputError(
          `row ${row}, "${legend}": "${text}" is not a figure; export again without "Formatted data"`,
        );
      return { at, ...cell };
    })
    .sort((a, b) => a.at - b.at);
}

/** Each row's rate is of the time before it. */
function summed(rates: Value[]): Value[] {
  let total = 0;
  return rates.map(({ at, value }, index) => ({
    at,
    value: (total += index > 0 ? value * (at - rates[index - 1].at) : 0),
    resolution: 0,
  }));
}

/** Why a counter's column cannot be used, if it cannot. */
function counterFault(values: Value[]): string | null {
  const steps = values.slice(1).map(({ value }, index) => value - values[index].value);
  const falls = steps.filter((step) => step < 0).length;
  if (falls > 2 && falls > steps.length * MAX_FALLING_SHARE)
    return 'falls too often for a counter. If it shows a rate, head it "alloc rate", or query it without rate()';
  const resolution = maxOf(values, (each) => each.resolution);
  return resolution > 1 && sumOf(steps, (step) => Math.max(0, step)) < resolution * TELLING_STEPS
    ? 'is rounded too coarsely to give a rate. Export again without "Formatted data"'
    : null;
}

function isCounter({ metric: { meaning } }: Legend): boolean {
  return COUNTERS.some((counter) => counter === meaning);
}

export const grafanaCsv: Format = {
  recognises: (start) => HEADER.test(start) && !LOG_COLUMN.test(start),

  read({ text, warn }, table) {
    const columns = [...columnsOf(text)].map(([name, entries]) => ({
      name,
      entries,
      legend: readLegend(name),
    }));
    const isTold = ({ legend }: (typeof columns)[number]): boolean =>
      legend !== null && (!legend.isRate || isCounter(legend));
    const untold = columns.filter((column) => !isTold(column)).map(({ name }) => name);
    if (columns.length === 0) throw new InputError('it is a table of times with no rows');
    if (untold.length === columns.length)
      throw new InputError(
        `none of its columns is a metric of one Go process: it has ${quoted(untold)}. ${NEEDED}`,
      );
    if (untold.length > 0) warn(`left out ${quoted(untold)}, which GC Lab cannot tell to be Go's metrics`);

    const told = columns.filter(isTold);
    const commaIsDecimal = told.some(({ entries }) => showsDecimalComma(entries.map((entry) => entry.text)));
    for (const { name, entries, legend } of told) {
      if (!legend) continue;
      const values = valuesOf(name, entries, commaIsDecimal);
      const fault = isCounter(legend) && !legend.isRate && counterFault(values);
      if (fault) warn(`left out "${name}", which ${fault}`);
      const sink = fault ? null : table.series(legend.metric, legend.labels);
      for (const { at, value } of legend.isRate ? summed(values) : values) sink?.(at, value);
    }
  },
};
