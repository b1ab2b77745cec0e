import { z } from 'zod';
import { knownAmount, storedFields } from './fields';
import { summarySchema } from './figures';
import { steadySchema } from './outlook';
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

/** One of the settings that were tried, in the likeliest candidate: its memory at the peak, and its usual rates. */
const curvePointSchema = z.object({
  settings: settingsSchema,
  steady: steadySchema,
  /** Within the budget in every candidate, under stress. */
  fits: z.boolean(),
});

/** From the worst to the best. */
export const VERDICTS = ['over', 'unknown', 'tight', 'safe'] as const;

const warningsSchema = z.array(z.object({ kind: z.string(), message: z.string() }));

const adviceSchema = z.object({
  verdict: z.enum(VERDICTS),
  /** Null, like all else about the advised setting, unless the verdict is safe or tight. */
  settings: settingsSchema.nullable(),
  summary: summarySchema.nullable(),
  /** What was assumed that changes the advice, and what to bring to settle it. */
  warnings: warningsSchema,
  /** What was assumed that does not. */
  footnotes: warningsSchema,
  /** The least container in which the verdict would be safe, if it is not and more memory would do. */
  safeContainerBytes: knownAmount,
  reasons: z.array(z.string()),
  /** Named only where it is safe, and clearly cheaper than the settings. */
  betterPolicy: settingsSchema.shape.policy.nullable(),
  advised: pointSchema.nullable(),
  stressed: pointSchema.nullable(),
  /** The live heap at which the collector would thrash, or the container fill. */
  maxLiveBytes: knownAmount,
  snippets: z.record(z.enum(['shell', 'dockerfile', 'kubernetes', 'go']), z.string()).nullable(),
  today: pointSchema,
  /** Whether today's settings keep within the budget without stress, in every candidate. */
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
export type Verdict = (typeof VERDICTS)[number];
export type Warning = z.infer<typeof warningsSchema>[number];
export type CurvePoint = z.infer<typeof curvePointSchema>;
export type Advice = z.infer<typeof adviceSchema>;
export type VerifiedRun = z.infer<typeof verifiedRunSchema>;
export type StoredAdvice = z.infer<typeof storedAdviceSchema>;
