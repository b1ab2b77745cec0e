import { z } from 'zod';
import { LIMITS } from '../base/limits';
import { amount, knownAmount, range } from './fields';
import { latencyBasisSchema } from './latency';
import { containerSchema } from './metrics';
import { settingsSchema } from './settings';

/** One way in which the memory that evidence hides may really lie, as a change to the fitted workload. */
const memoryCaseSchema = z.object({
  /** Multiplies the memory allocated to stacks. */
  stackFactor: z.number().positive(),
  /** These are added, and may be negative. */
  holeBytes: z.number(),
  outsideBytes: z.number(),
});

const factor = z.number().positive();

/** How the program was seen to differ from the fitted workload, in a run at other settings. */
const responseSchema = z.object({
  /** The heap goal that those settings give the fitted workload. Predictions between two runs go by it. */
  goalBytes: factor,
  live: factor,
  rate: factor,
  duration: factor,
  markCost: factor,
  outsideBytes: z.number(),
});

/** How far off the figures may be that evidence does not show, as factors. */
const doubtSchema = z.object({
  live: z.tuple([factor, factor]),
  /** These two apply both ways. The rate's is null if nothing tells the rate, so that no figure in time is known. */
  gcCpu: factor,
  rate: factor.nullable(),
});

export const NO_DOUBT: Doubt = { live: [1, 1], gcCpu: 1, rate: 1 };

/** What a prediction needs to know about the evidence that its workload was fitted to. */
export const basisSchema = z.object({
  /** The settings that it is taken to have been recorded with. */
  recorded: settingsSchema,
  /** Neither the evidence nor the user named its release of Go. */
  releaseIsAssumed: z.boolean(),
  caveats: z.array(z.string()),
  logCycles: z.int().min(1),
  typicalLiveBytes: z.number().positive(),
  /** A prediction leaves out rare stalls of the machine, so the evidence's longest pause is kept beside it. */
  longestPauseSeconds: amount,
  recordedRssBytes: knownAmount,
  /** The evidence's own figures. Null when the workload asks what if the program were different. */
  measured: z
    .object({ cycles: amount, gcCpuSeconds: amount, gcCpuShare: amount, peakHeapBytes: amount })
    .nullable(),
  /** A limit set the goals, and the one in `recorded` is only the least that it can have been. */
  limitIsGuessed: z.boolean(),
  /** The two-minute timer started most cycles. */
  quiet: z.boolean(),
  /** The worst relative error of a replay at the recorded settings, before and after it was anchored. */
  replayError: z.object({ raw: amount, anchored: amount }).nullable(),
  /** The ends of what is unknown. Ranges span them all, and advice must hold in each. */
  memoryCases: z.array(memoryCaseSchema).max(8),
  /** One for each further run. */
  responses: z.array(responseSchema).max(LIMITS.fittedRuns),
  /** The highest live heap that advice must bear, over the highest in the fitted workload. */
  peakLiveFactor: factor,
  doubt: doubtSchema,
  /** The workload plays only some typical cycles, so its totals are not the evidence's. */
  isSample: z.boolean(),
  container: containerSchema,
  latency: latencyBasisSchema.nullable(),
});

/** The figures of a run that has gone on until it settled. Memory is null if nothing ever stops its growth. */
export const steadySchema = z.object({
  peakHeapBytes: knownAmount,
  peakMemoryBytes: knownAmount,
  peakRssBytes: knownAmount,
  /** Null if the evidence tells no rate. */
  cyclesPerMinute: knownAmount,
  gcCpuShare: knownAmount,
});

export const predictionSchema = z.object({
  basis: basisSchema,
  range: z.object({
    cycles: range,
    peakHeapBytes: range,
    peakMemoryBytes: range,
    peakRssBytes: range.nullable(),
    gcCpuSeconds: range.nullable(),
    p99LatencySeconds: range.nullable(),
  }),
  /** If the program goes on as it ran in the last level stretch of the evidence. */
  steady: steadySchema.nullable(),
});

export type MemoryCase = z.infer<typeof memoryCaseSchema>;
export type ProgramResponse = z.infer<typeof responseSchema>;
export type Basis = z.infer<typeof basisSchema>;
export type Doubt = z.infer<typeof doubtSchema>;
export type KnownSteady = z.infer<typeof steadySchema>;
/** As the model has it, which always has rates. */
export type Steady = KnownSteady & { cyclesPerMinute: number; gcCpuShare: number };
export type Prediction = z.infer<typeof predictionSchema>;
