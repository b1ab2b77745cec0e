import { z } from 'zod';
import { basisSchema } from './prediction';
import { isMeasured, type Run } from './run';
import { definedSettings, settingsSchema } from './settings';

const programSchema = z.strictObject({
  name: z.string(),
  workload: z.string(),
  /** Set when the workload was fitted. */
  basis: basisSchema.nullable(),
  /** Today's settings, where they differ from the workload's own. */
  settings: settingsSchema.partial(),
});

/** A program to try settings on: a workload as written, or one fitted to evidence. */
export const subjectSchema = programSchema.extend({
  /** Set when a survey fitted it, since no stored run then holds its evidence. */
  surveyed: z
    .strictObject({
      /** The service's pods that are unlike this one, for which advice must hold too. */
      peers: z.array(programSchema),
      /** The arguments of `gclab query` that read the service in full. */
      query: z.array(z.string()),
    })
    .optional(),
});

export type Subject = z.infer<typeof subjectSchema>;

/** What it takes to run a simulated or predicted run again. Null for a measured one, which must be fitted. */
export function subjectOf(
  run: Pick<Run, 'kind' | 'name' | 'workload' | 'prediction' | 'settings'>,
): Subject | null {
  if (run.workload === null || isMeasured(run)) return null;
  return {
    name: run.name,
    workload: run.workload,
    basis: run.prediction?.basis ?? null,
    settings: definedSettings(run.settings),
  };
}
