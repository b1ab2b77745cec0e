import { InputError } from '../../engine/base/errors';
import { LIMITS } from '../../engine/base/limits';
import { decodeText } from '../../engine/base/text';
import type { Share } from '../../engine/base/units';
import { type ProfiledSite, readHeapProfile } from '../../engine/evidence/profile/heap-profile';
import { readerFor } from '../../engine/evidence/registry';
import { sniff, START_BYTES, startOfFile } from '../../engine/evidence/sniff';
import { packRun, type Stored } from '../../engine/run/pack';
import { readExport } from '../report/json';
import { aboutFile } from '../system/files';
import { chunksOf, gather, type Input, nameOf, peek, placeOf } from '../system/input';

export interface Imported {
  items: Stored[];
  damagedLines: number[];
  warnings: string[];
}

/** Reads evidence of any kind, or an export from GC Lab. */
export async function readImport(input: Input, onProgress?: (done: Share | null) => void): Promise<Imported> {
  const warnings: string[] = [];
  const placed = (): string[] => warnings.map((warning) => `${placeOf(input)}: ${warning}`);
  try {
    const [start, chunks] = await peek(
      chunksOf(input, (warning) => warnings.push(warning), onProgress),
      START_BYTES,
    );
    const text = startOfFile(start);
    if (sniff('', text) === 'export') {
      const whole = decodeText(await gather(chunks, LIMITS.exportBytes, 'an export'));
      return { items: readExport(whole.text), damagedLines: [], warnings: placed() };
    }
    const intake = readerFor(text).open(nameOf(input));
    for await (const chunk of chunks) intake.push(chunk);
    const reading = intake.finish();
    warnings.push(...reading.warnings);
    return { items: reading.runs.map(packRun), damagedLines: reading.damagedLines, warnings: placed() };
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
