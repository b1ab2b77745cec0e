import { z } from 'zod';
import { axesSchema } from './axes';
import { amount, knownAmount, storedFields } from './fields';
import { summarySchema } from './figures';
import { steadySchema } from './prediction';
import { settingsSchema } from './settings';
import { subjectSchema } from './subject';

/** One setting's outcome. */
export const pointSchema = z.object({
  settings: settingsSchema,
  /** Null when the setting was refused. */
  summary: summarySchema.nullable(),
  /** Once the run has settled at its highest live heap. A point is judged by this and by `summary`. */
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
