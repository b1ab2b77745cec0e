import { formatCount, listed, plural } from '../../base/format';
import { sumOf } from '../../base/maths';
import type { ParsedLog } from './log-reader';
import { missingCycles } from './log-run';

const LINES_TO_NAME = 10;

export function logWarnings({ runs, damagedLines, repeatedLines }: ParsedLog): string[] {
  const missing = sumOf(runs, missingCycles);
  const more = damagedLines.length - LINES_TO_NAME;
  const named = listed([
    ...damagedLines.slice(0, LINES_TO_NAME),
    ...(more > 0 ? [`${formatCount(more)} more`] : []),
  ]);
  return [
    damagedLines.length === 1 && `line ${named} looks like a cycle, but could not be recovered`,
    damagedLines.length > 1 && `lines ${named} look like cycles, but could not be recovered`,
    repeatedLines > 0 && `${plural(repeatedLines, 'cycle line')} repeated an earlier one, and counted once`,
    missing > 0 &&
      `the numbers skip ${plural(missing, 'cycle')}; all totals but the wall time leave those out`,
  ].filter((warning) => warning !== false);
}
