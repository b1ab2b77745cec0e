import { z } from 'zod';
import { InputError, messageOf } from '../../engine/base/errors';
import { judge } from '../../engine/experiment/judge';
import type { Inquiry, Stored } from '../../engine/run/pack';
import type { Run } from '../../engine/run/run';
import { readStored } from '../../engine/run/stored';
import { FORMAT_VERSION } from '../../engine/run/upgrade';

const envelopeSchema = z.looseObject({
  gclabExport: z.int().min(1).default(1),
  runs: z.array(z.unknown()).min(1).optional(),
});

/** An item as `--json` prints it. An experiment has its medians and verdicts, which reading it back leaves out. */
export function printed(item: Run | Inquiry): object {
  return item.kind === 'experiment' ? judge(item) : item;
}

/** One item stands at the top level. Several are a list. */
export function exportJson(given: (Run | Inquiry)[]): string {
  const items = given.map(printed);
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
