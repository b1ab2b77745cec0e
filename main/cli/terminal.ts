import { maxOf } from '../../engine/base/maths';
import { printable, printableLine } from '../../engine/base/text';
import type { TextTable } from '../../engine/present/tables';
import type { Progress } from '../../preload/api';

const BAR_WIDTH = 24;
const CLEAR_LINE = '\r\x1b[K';
let statusShown = false;

export function clearStatus(): void {
  if (statusShown) process.stderr.write(CLEAR_LINE);
  statusShown = false;
}

/** A line that the next replaces. Only a terminal gets it. */
export function showStatus(text: string): void {
  if (!process.stderr.isTTY) return;
  process.stderr.write(CLEAR_LINE + printableLine(text).slice(0, (process.stderr.columns || 80) - 1));
  statusShown = true;
}

export function progressBar(label: string): (progress: Progress) => void {
  return ({ done }) => {
    const filled = Math.round((done ?? 0) * BAR_WIDTH);
    showStatus(
      done === null
        ? `${label}…`
        : `${label} ${'█'.repeat(filled)}${'░'.repeat(BAR_WIDTH - filled)} ${Math.floor(done * 100)}%`,
    );
  };
}

export function print(text: string, stream: NodeJS.WriteStream = process.stdout): void {
  clearStatus();
  stream.write(`${printable(text)}\n`);
}

export function warn(...messages: string[]): void {
  for (const message of messages) print(`gclab: ${message}`, process.stderr);
}

export function tableText({ columns, rows }: TextTable): string {
  const header = columns.map(({ label }) => label);
  const lines = (header.some(Boolean) ? [header, ...rows] : rows).map((row) =>
    row.map((cell) => cell.replace(/\s/g, ' ')),
  );
  const isRemark = (line: string[], index: number): boolean =>
    line.length < columns.length && index >= line.length - 1;
  const widths = columns.map((_, index) =>
    maxOf(lines, (line) => (isRemark(line, index) ? 0 : line[index].length)),
  );
  const padded = (cell: string, index: number, line: string[]): string =>
    columns[index].isText || isRemark(line, index)
      ? cell.padEnd(widths[index])
      : cell.padStart(widths[index]);
  return lines.map((line) => line.map(padded).join('  ').trimEnd()).join('\n');
}

const BARS = '▁▂▃▄▅▆▇█';
const SPARKLINE_VALUES = 24;

/** The latest values as a line of bars, against the highest of them all. */
export function sparkline(values: number[]): string {
  const most = maxOf(values, Number) || 1;
  return values
    .slice(-SPARKLINE_VALUES)
    .map((value) => BARS[Math.round(((BARS.length - 1) * value) / most)])
    .join('');
}
