import { z } from 'zod';
import { amount, range } from './fields';
import { settingsSchema } from './settings';

/** What a prediction needs to know about the evidence that its workload was fitted to. */
export const basisSchema = z.object({
  /** The settings that it is taken to have been recorded with. */
  recorded: settingsSchema,
  caveats: z.array(z.string()),
  logCycles: z.int().min(1),
  typicalLiveBytes: z.number().positive(),
  /** A prediction's pauses are all typical ones, so the evidence's tail is kept beside it. */
  longestPauseSeconds: amount,
});

export const predictionSchema = z.object({
  basis: basisSchema,
  range: z.object({ cycles: range, peakHeapBytes: range, peakMemoryBytes: range, gcCpuSeconds: range }),
});

export type Basis = z.infer<typeof basisSchema>;
export type Prediction = z.infer<typeof predictionSchema>;
