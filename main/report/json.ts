import { z } from 'zod';
import { InputError, messageOf } from '../../engine/errors';
import { packRun } from '../../engine/run/pack';
import type { Run } from '../../engine/run/run';
import { runSchema, sweepSchema } from '../../engine/run/schema';
import type { Sweep } from '../../engine/tune/sweep';
import type { Stored } from '../store/store';

/** Rises when the shape changes. Each older version then gets an upgrade step here, and keeps its fixture. */
export const EXPORT_VERSION = 1;

const envelopeSchema = z.looseObject({
  gclabExport: z.int().min(1).default(1),
  runs: z.array(z.unknown()).min(1).optional(),
});

/** One run or sweep stands at the top level, as `--json` prints it. Several runs are a list. */
export function exportJson(items: (Run | Sweep)[]): string {
  return `${JSON.stringify({ gclabExport: EXPORT_VERSION, ...(items.length === 1 ? items[0] : { runs: items }) })}\n`;
}

function parsed<Value>(schema: z.ZodType<Value>, value: unknown, prefix = ''): Value {
  const result = schema.safeParse(value);
  if (result.success) return result.data;
  const [{ path, message }] = result.error.issues;
  throw new InputError(`this export is damaged at ${prefix}${path.join('.')}: ${message}`);
}

export function readExport(text: string): Stored[] {
  let value: unknown;
  try {
    value = JSON.parse(text);
  } catch (error) {
    throw new InputError(`this export is cut short or damaged: ${messageOf(error)}`);
  }
  const envelope = parsed(envelopeSchema, value);
  if (envelope.gclabExport > EXPORT_VERSION) {
    throw new InputError(
      `a newer GC Lab wrote this export (version ${envelope.gclabExport}; this one reads up to ${EXPORT_VERSION}); upgrade GC Lab`,
    );
  }
  return (envelope.runs ?? [envelope]).map((item, index) => {
    const prefix = envelope.runs ? `runs.${index}.` : '';
    const isSweep = typeof item === 'object' && item !== null && 'kind' in item && item.kind === 'sweep';
    return isSweep ? parsed(sweepSchema, item, prefix) : packRun(parsed(runSchema, item, prefix));
  });
}
