import { z } from 'zod';
import { InputError } from '../base/errors';
import { keysOf, recordOf } from '../base/records';
import { storedAdviceSchema } from './advice';
import { cycleSchema } from './cycle';
import { type Design, designSchema, experimentSchema } from './experiment';
import { checkCycles, type Inquiry, type PackedCycles, packRun, type Stored } from './pack';
import { runSchema } from './run';
import { sweepSchema } from './sweep';
import { isJson, upgrade } from './upgrade';

const withAnyCycles = z.looseObject({ cycles: z.array(z.looseObject({})) });
const withoutCycles = runSchema.omit({ cycles: true });
/** Cycles that an older release wrote lack the newer fields, which are then unknown. */
const UNKNOWN_CYCLE = recordOf(keysOf(cycleSchema.shape), () => null);

function checked<Value>(schema: z.ZodType<Value>, value: unknown, place: string): Value {
  const result = schema.safeParse(value);
  if (result.success) return result.data;
  const [{ path, message }] = result.error.issues;
  throw new InputError(`it is damaged at ${place}${path.join('.')}: ${message}`);
}

const INQUIRY_SCHEMAS = new Map<unknown, z.ZodType<Inquiry>>([
  ['experiment', experimentSchema],
  ['advice', storedAdviceSchema],
  ['sweep', sweepSchema],
]);

/** The design that a report carries. */
export function readDesign(item: unknown, version: number): Design {
  upgrade(item, version);
  return checked(z.object({ design: designSchema }), item, '').design;
}

/**
 * Upgrades an item of the history from the given version of the form, and checks all of it. A database
 * keeps a run's cycles apart, as `packed`. `place` goes in front of the path in an error.
 */
export function readStored(
  item: unknown,
  version: number,
  { packed, place = '' }: { packed?: PackedCycles; place?: string } = {},
): Stored {
  upgrade(item, version);
  const schema = isJson(item) && INQUIRY_SCHEMAS.get(item.kind);
  if (schema) return checked(schema, item, place);
  if (packed) {
    checkCycles(packed);
    return { ...checked(withoutCycles, item, place), ...packed };
  }
  const run = checked(withAnyCycles, item, place);
  const cycles = run.cycles.map((cycle) => ({ ...UNKNOWN_CYCLE, ...cycle }));
  return packRun(checked(runSchema, { ...run, cycles }, place));
}
