import { InputError } from '../../engine/base/errors';
import { listed } from '../../engine/base/format';
import { LIMITS } from '../../engine/base/limits';
import { decodeText, START_BYTES, startOfFile } from '../../engine/base/text';
import type { Share } from '../../engine/base/units';
import { readStackProfile } from '../../engine/evidence/profile';
import { looksLikePprof } from '../../engine/evidence/profile/binary';
import { type ProfiledSite, sitesOf } from '../../engine/evidence/profile/heap-profile';
import type { Intake, Reader } from '../../engine/evidence/reader';
import { readerFor } from '../../engine/evidence/registry';
import { sniff } from '../../engine/evidence/sniff';
import { packRun, type Stored } from '../../engine/run/pack';
import type { Results } from '../../preload/api';
import { readExport } from '../report/json';
import { aboutFile } from '../system/files';
import { chunksOf, gather, type Input, nameOf, peek, placeOf } from '../system/input';

export interface Imported {
  items: Stored[];
  damagedLines: number[];
  warnings: string[];
}

async function about<Result>(place: string, work: () => Result | Promise<Result>): Promise<Result> {
  try {
    return await work();
  } catch (error) {
    throw aboutFile(place, error);
  }
}

/** In another lab the ids of an item's runs would name other runs. */
function withoutRunIds(item: Stored): Stored {
  if (item.kind === 'advice')
    return { ...item, verified: item.verified?.map((run) => ({ ...run, id: null, predictedId: null })) };
  if (item.kind !== 'experiment') return item;
  const arms = item.arms.map((arm) => ({ ...arm, runs: arm.runs.map((run) => ({ ...run, id: null })) }));
  return { ...item, arms };
}

/** Reads evidence of any kind, or exports from GC Lab. Files of a kind that can be joined, as snapshots can, are read as one. */
export async function readImport(
  inputs: Input[],
  onProgress?: (done: Share | null) => void,
): Promise<Imported> {
  const imported: Imported = { items: [], damagedLines: [], warnings: [] };
  const warnAt = (place: string) => (warning: string) => void imported.warnings.push(`${place}: ${warning}`);
  const finish = (intake: Intake, place: string): void => {
    const { runs, damagedLines, warnings } = intake.finish();
    warnings.forEach(warnAt(place));
    imported.items = imported.items.concat(runs.map(packRun));
    imported.damagedLines = imported.damagedLines.concat(damagedLines);
  };
  const joined = new Map<Reader, { intake: Intake; places: string[] }>();

  const readOne = async (input: Input, place: string): Promise<void> => {
    const [start, chunks] = await peek(chunksOf(input, warnAt(place), onProgress), START_BYTES);
    const text = startOfFile(start);
    if (looksLikePprof(start))
      throw new InputError(
        'it seems to be a pprof profile; open it with `gclab profile`, or give it beside a run with --profile',
      );
    const kind = sniff('', text);
    if (kind === 'export') {
      const whole = decodeText(await gather(chunks, LIMITS.exportBytes, 'an export'));
      imported.items = imported.items.concat(readExport(whole.text).map(withoutRunIds));
      return;
    }
    if (kind === 'report' || kind === 'experiment')
      throw new InputError(
        `it seems to be ${kind === 'report' ? "GC Lab's report" : 'an experiment'}; \`gclab experiment\` runs one`,
      );
    const reader = readerFor(text);
    const { intake, places } = joined.get(reader) ?? { intake: reader.open(nameOf(input)), places: [] };
    for await (const chunk of chunks) intake.push(chunk);
    if (!intake.endFile) return finish(intake, place);
    intake.endFile().forEach(warnAt(place));
    joined.set(reader, { intake, places: [...places, place] });
  };
  for (const input of inputs) await about(placeOf(input), () => readOne(input, placeOf(input)));
  for (const { intake, places } of joined.values()) {
    const place = places.length > 3 ? `${places[0]} and ${places.length - 1} more` : listed(places);
    await about(place, () => finish(intake, place));
  }
  return imported;
}

export function readProfile(input: Input): Promise<Results['readProfile']> {
  const refuse = (message: string): never => {
    throw new InputError(message);
  };
  return about(placeOf(input), async () => {
    const warnings: string[] = [];
    const bytes = await gather(chunksOf(input, refuse), LIMITS.profileBytes, 'a profile');
    const profile = readStackProfile(nameOf(input), bytes, (warning) =>
      warnings.push(`${placeOf(input)}: ${warning}`),
    );
    return { profile, warnings };
  });
}

export async function readSites(input: Input): Promise<ProfiledSite[]> {
  const { profile } = await readProfile(input);
  return about(placeOf(input), () => sitesOf(profile));
}
