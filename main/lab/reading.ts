import { InputError } from '../../engine/errors';
import { formatCount, listed, plural } from '../../engine/format';
import { missingCycles } from '../../engine/gctrace/log-run';
import { LogReader, type ParsedLog } from '../../engine/gctrace/reader';
import { LIMITS } from '../../engine/limits';
import { sumOf } from '../../engine/maths';
import { type ProfiledSite, readHeapProfile } from '../../engine/predict/heap-profile';
import { packRun } from '../../engine/run/pack';
import { sniffBytes } from '../../engine/sniff';
import { decodeText } from '../../engine/text';
import type { Share } from '../../engine/units';
import { aboutFile } from '../files';
import { readExport } from '../report/json';
import type { Stored } from '../store/store';
import { chunksOf, gather, type Input, nameOf, peek, placeOf } from './input';

export interface Imported {
  items: Stored[];
  damagedLines: number[];
  warnings: string[];
}

const SNIFF_BYTES = 1024;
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

/** Reads a gctrace log, or an export from GC Lab. */
export async function readImport(input: Input, onProgress?: (done: Share | null) => void): Promise<Imported> {
  const warnings: string[] = [];
  const placed = (): string[] => warnings.map((warning) => `${placeOf(input)}: ${warning}`);
  try {
    const [start, chunks] = await peek(
      chunksOf(input, (warning) => warnings.push(warning), onProgress),
      SNIFF_BYTES,
    );
    if (sniffBytes('', start) === 'export') {
      const { text } = decodeText(await gather(chunks, LIMITS.exportBytes, 'an export'));
      return { items: readExport(text), damagedLines: [], warnings: placed() };
    }
    const reader = new LogReader();
    for await (const chunk of chunks) reader.push(chunk);
    const log = reader.finish(nameOf(input));
    warnings.push(...logWarnings(log));
    return { items: log.runs.map(packRun), damagedLines: log.damagedLines, warnings: placed() };
  } catch (error) {
    throw aboutFile(placeOf(input), error);
  }
}

export async function readProfile(input: Input): Promise<ProfiledSite[]> {
  try {
    const refuse = (message: string): never => {
      throw new InputError(message);
    };
    return readHeapProfile(await gather(chunksOf(input, refuse), LIMITS.profileBytes, 'a profile'));
  } catch (error) {
    throw aboutFile(placeOf(input), error);
  }
}
