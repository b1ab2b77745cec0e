import { z } from 'zod';
import { axesSchema } from './axes';
import { amount, knownAmount, storedFields } from './fields';
import { summarySchema } from './figures';
import { outlookSchema, steadySchema } from './outlook';
import { settingsSchema } from './settings';
import { subjectSchema } from './subject';

/** One setting's outcome. */
export const pointSchema = z.object({
  settings: settingsSchema,
  /** Null when the setting was refused. */
  summary: summarySchema.nullable(),
  /** What a point is judged by. It is also null in one that was stored before there were outlooks. */
  outlook: outlookSchema.nullable(),
  /** The outlook's peak. */
  steady: steadySchema.nullable(),
  outOfMemory: z.boolean(),
  refused: z.string().nullable(),
  deathSpiral: z.boolean(),
  /** The most that was really reachable, without what marking let float. */
  settledLiveBytes: knownAmount,
});

/** An experiment with a single repeat, and too many arms to store each as a run: a grid of settings tried on one program. */
export const sweepSchema = z.object({
  ...storedFields(z.literal('sweep')),
  subject: subjectSchema,
  axes: axesSchema,
  today: pointSchema,
  /** In the grid's order. A cancelled sweep has fewer than `total`. */
  points: z.array(pointSchema),
  total: amount,
});

export type Point = z.infer<typeof pointSchema>;
export type Sweep = z.infer<typeof sweepSchema>;
