// Grafana's "Download CSV": a column of times and one for each series, or in old releases a row for each value.
import { dsvFormat } from 'd3-dsv';
import { InputError } from '../../../base/errors';
import { quoted } from '../../../base/format';
import { maxOf, sumOf } from '../../../base/maths';
import { COUNTERS } from '../../../run/metrics';
import type { Format } from './format';
import { type Cell, isBlank, parseCell, showsDecimalComma } from './grafana-cells';
import { type Legend, readLegend, splitUnit } from './grafana-legends';
import { readTimes, type TimeCell } from './table-times';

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

/** A row's time is read once, for all of its cells. */
interface Row extends TimeCell {
  at: number;
}
/** The cells that are not blank, each with its row. */
interface Column {
  rows: Row[];
  texts: string[];
}
type Value = Cell & { at: number };

function checkNames(names: string[]): void {
  const twice = names.find((name, index) => names.indexOf(name) !== index && readLegend(name));
  if (twice)
    throw new InputError(`two columns are headed "${twice}", so their pods cannot be told apart. ${NEEDED}`);
}

function columnsOf(text: string): Map<string, Column> {
  const [before = '', after, delimiter = after] = HEADER.exec(text) ?? [];
  const headerRow = before.split(/\r\n?|\n/).length;
  const columns = new Map<string, Column>();
  const add = (legend: string, row: Row, cell = ''): void => {
    let column = columns.get(legend);
    if (!column) columns.set(legend, (column = { rows: [], texts: [] }));
    if (isBlank(cell)) return;
    column.rows.push(row);
    column.texts.push(cell);
  };
  let names: string[] = [];
  let timeAt = 0;
  const rows: Row[] = [];
  const readRow = (cells: string[], number: number): void => {
    const rowAt = (time = ''): Row => rows[rows.push({ number, time, at: NaN }) - 1];
    if (/^series$/i.test(names[0])) return add(cells[0], rowAt(cells[1]), cells[2]);
    const row = rowAt(cells[timeAt]);
    names.forEach((name, at) => at !== timeAt && name && add(name, row, cells[at]));
  };
  // A row that is answered with null is not kept.
  dsvFormat(delimiter ?? ',').parseRows(text.slice(before.length).trimStart(), (untrimmed, index) => {
    const cells = untrimmed.map((cell) => cell.trim());
    if (index === 0) {
      checkNames((names = cells));
      timeAt = Math.max(
        0,
        names.findIndex((name) => /^time(?:stamp)?$/i.test(name)),
      );
    } else if (!cells.every(isBlank)) readRow(cells, headerRow + index);
    return null;
  });
  if ([...columns.keys()].some(readLegend)) readTimes(rows).forEach((at, index) => (rows[index].at = at));
  return columns;
}

function valuesOf(legend: string, { rows, texts }: Column, commaIsDecimal: boolean): Value[] {
  const { unit } = splitUnit(legend);
  return texts
    .map((text, index) => {
      const { number, at } = rows[index];
      const cell = parseCell(unit && /\d$/.test(text) ? text + unit : text, commaIsDecimal);
      if (!cell)
        throw new InputError(
          `row ${number}, "${legend}": "${text}" is not a figure; export again without "Formatted data"`,
        );
      return { at, value: cell.value, resolution: cell.resolution };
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
    const columns = [...columnsOf(text)].map(([name, cells]) => ({
      name,
      cells,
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
    const commaIsDecimal = told.some(({ cells }) => showsDecimalComma(cells.texts));
    for (const { name, cells, legend } of told) {
      if (!legend) continue;
      const values = valuesOf(name, cells, commaIsDecimal);
      const fault = isCounter(legend) && !legend.isRate && counterFault(values);
      if (fault) warn(`left out "${name}", which ${fault}`);
      const sink = fault ? null : table.series(legend.metric, legend.labels);
      for (const { at, value } of legend.isRate ? summed(values) : values) sink?.(at, value);
    }
  },
};
