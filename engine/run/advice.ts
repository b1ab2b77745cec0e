import { z } from 'zod';
import { knownAmount, storedFields } from './fields';
import { summarySchema } from './figures';
import { steadySchema } from './prediction';
import { settingsSchema } from './settings';
import { subjectSchema } from './subject';
import { pointSchema } from './sweep';

export const MAX_STRESS = 10;

export const budgetSchema = z
  .strictObject({
    /** The container's size. */
    maxMemoryBytes: z.number().positive(),
    maxGcCpuShare: z.number().min(0).max(1),
    maxPauseSeconds: z.number().min(0),
    maxP99Seconds: z.number().min(0),
    /** How much higher the live heap, the allocation rate and the goroutines are in the second test of each candidate. */
    stress: z.number().min(0).max(MAX_STRESS),
    /** Memory in the container that Go does not count. */
    reserveBytes: z.number().min(0),
  })
  .partial();

/** One of the settings that were tried, settled in the likeliest case. */
const curvePointSchema = z.object({
  settings: settingsSchema,
  steady: steadySchema,
  /** Within the budget, under stress and wherever hidden memory lies. */
  fits: z.boolean(),
});

const adviceSchema = z.object({
  /** Null, like all else about the advised setting, when nothing fits. */
  settings: settingsSchema.nullable(),
  summary: summarySchema.nullable(),
  /** What was assumed, and what to bring to settle it. */
  warnings: z.array(z.object({ kind: z.string(), message: z.string() })),
  reasons: z.array(z.string()),
  advised: pointSchema.nullable(),
  stressed: pointSchema.nullable(),
  /** The live heap at which the collector would thrash, or the container fill. */
  maxLiveBytes: knownAmount,
  snippets: z.record(z.enum(['shell', 'dockerfile', 'kubernetes', 'go']), z.string()).nullable(),
  today: pointSchema,
  /** Whether today's settings keep within the budget without stress, wherever hidden memory lies. */
  todayFits: z.boolean(),
  /** GOGC=100 with the limit at 90% of the container. */
  ruleOfThumb: pointSchema.nullable(),
  /** As `todayFits`. */
  ruleOfThumbFits: z.boolean().nullable(),
  curve: z.array(curvePointSchema),
  budget: budgetSchema,
});

/** One real run of a verification. */
const verifiedRunSchema = z.object({
  /** In the history. */
  id: z.int().nullable(),
  settings: settingsSchema,
  summary: summarySchema,
  /** As predicted before it ran. */
  predicted: summarySchema.nullable(),
  predictedId: z.int().nullable(),
  outcome: z.enum(['today', 'fits', 'no-help', 'memory', 'thrashing', 'budget', 'failed', 'ignored']),
});

/** Advice as the history keeps it, with what it was asked of. */
export const storedAdviceSchema = z.object({
  ...storedFields(z.literal('advice')),
  ...adviceSchema.shape,
  subject: subjectSchema,
  /** For a fitted subject: the words of `gclab tune` that name its evidence and the facts that were added to it. */
  evidence: z.array(z.string()),
  verified: z.array(verifiedRunSchema).optional(),
});

export type Budget = z.infer<typeof budgetSchema>;
export type CurvePoint = z.infer<typeof curvePointSchema>;
export type Advice = z.infer<typeof adviceSchema>;
export type VerifiedRun = z.infer<typeof verifiedRunSchema>;
export type StoredAdvice = z.infer<typeof storedAdviceSchema>;
