import { z } from 'zod';
import { InputError, messageOf } from '../../engine/base/errors';
import type { Stored } from '../../engine/run/pack';
import type { Run } from '../../engine/run/run';
import { readStored } from '../../engine/run/stored';
import type { Sweep } from '../../engine/run/sweep';
import { FORMAT_VERSION } from '../../engine/run/upgrade';

const envelopeSchema = z.looseObject({
  gclabExport: z.int().min(1).default(1),
  runs: z.array(z.unknown()).min(1).optional(),
});

/** One run or sweep stands at the top level, as `--json` prints it. Several runs are a list. */
export function exportJson(items: (Run | Sweep)[]): string {
  return `${JSON.stringify({ gclabExport: FORMAT_VERSION, ...(items.length === 1 ? items[0] : { runs: items }) })}\n`;
}

export function readExport(text: string): Stored[] {
  let value: unknown;
  try {
    value = JSON.parse(text);
  } catch (error) {
    throw new InputError(`this export is cut short or damaged: ${messageOf(error)}`);
  }
  const { data: envelope, error } = envelopeSchema.safeParse(value);
  if (!envelope)
    throw new InputError(
      `this export is damaged at ${error.issues[0].path.join('.')}: ${error.issues[0].message}`,
    );
  return (envelope.runs ?? [envelope]).map((item, index) =>
    readStored(item, envelope.gclabExport, { place: envelope.runs ? `runs.${index}.` : '' }),
  );
}
