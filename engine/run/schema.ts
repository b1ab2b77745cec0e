import { z } from 'zod';
import { type KnownSettings, settingsSchema } from '../settings';
import type { Point, Subject } from '../tune/subject';
import { axesSchema } from '../tune/axes';
import type { Sweep } from '../tune/sweep';
import {
  type Basis,
  type Cycle,
  ENGINES,
  GOAL_SOURCES,
  LOG_FORMATS,
  type Run,
  RUN_KINDS,
  SEVERITIES,
  type Summary,
  TRIGGERS,
} from './run';

// These check what comes from outside: an export, or the window. The compiler holds each to its type.

const amount = z.number().min(0);
const unknowable = amount.nullable();
const range = z.tuple([amount, amount]);
const text = z.string();
const { shape } = settingsSchema;

const knownSettings: z.ZodType<KnownSettings> = z.object({
  collector: shape.collector.nullable(),
  gogc: shape.gogc.nullable(),
  gomemlimit: shape.gomemlimit.nullable(),
  gomaxprocs: unknowable,
  gcstoptheworld: shape.gcstoptheworld.nullable(),
  hybridBarrier: shape.hybridBarrier.nullable(),
  softGoal: shape.softGoal.nullable(),
});

const cycle: z.ZodType<Cycle> = z.object({
  n: amount,
  trigger: z.enum(TRIGGERS),
  startSeconds: unknowable,
  heapStartBytes: amount,
  heapEndBytes: amount,
  liveBytes: unknowable,
  goalBytes: unknowable,
  rootBytes: unknowable,
  stackBytes: unknowable,
  globalsBytes: unknowable,
  procs: unknowable,
  sweepTermSeconds: amount,
  markSeconds: amount,
  markTermSeconds: amount,
  sweepTermCpuSeconds: amount,
  assistCpuSeconds: amount,
  backgroundCpuSeconds: amount,
  idleCpuSeconds: amount,
  markTermCpuSeconds: amount,
  cumulativeGcPercent: unknowable,
  goalSource: z.enum(GOAL_SOURCES).nullable(),
  triggerBytes: unknowable,
  memoryBytes: unknowable,
  nonHeapBytes: unknowable,
  floatingBytes: unknowable,
  limiterSeconds: unknowable,
  lostObjects: unknowable,
});

const summary: z.ZodType<Summary> = z.object({
  cycles: amount,
  wallSeconds: unknowable,
  allocatedBytes: unknowable,
  peakHeapBytes: unknowable,
  peakLiveBytes: unknowable,
  peakMemoryBytes: unknowable,
  gcCpuSeconds: amount,
  pauseCpuSeconds: amount,
  assistCpuSeconds: amount,
  backgroundCpuSeconds: amount,
  idleCpuSeconds: amount,
  gcCpuShare: unknowable,
  totalPauseSeconds: amount,
  maxPauseSeconds: amount,
  p50PauseSeconds: amount,
  p99PauseSeconds: amount,
  meanFloatingBytes: unknowable,
  lostObjects: unknowable,
  outOfMemoryAtSeconds: unknowable,
});

const basis: z.ZodType<Basis> = z.object({
  recorded: settingsSchema,
  caveats: z.array(text),
  logCycles: z.int().min(1),
  typicalLiveBytes: z.number().positive(),
  longestPauseSeconds: z.number().min(0),
});

const stored = { id: z.int().nullable(), name: text, notes: text, createdAt: z.iso.datetime().nullable() };
const loose = z.number();

export const runSchema: z.ZodType<Run> = z.object({
  ...stored,
  kind: z.enum(RUN_KINDS),
  settings: knownSettings,
  workload: text.nullable(),
  seed: z.int().nullable(),
  engine: z.enum(ENGINES).nullable(),
  engineVersion: z.int().nullable(),
  summary,
  cycles: z.array(cycle),
  samples: z.array(z.object({ seconds: amount, heapBytes: amount, memoryBytes: amount })),
  profile: z
    .object({
      sites: z.array(
        z.object({
          name: text,
          liveBytes: loose,
          allocatedObjects: loose,
          allocatedBytes: loose,
          markShare: loose,
        }),
      ),
      sizeClasses: z.array(
        z.object({
          sizeClass: amount,
          objects: loose,
          requestedBytes: loose,
          wasteBytes: loose,
          fragmentation: unknowable,
        }),
      ),
    })
    .nullable(),
  log: z
    .object({
      format: z.enum(LOG_FORMATS),
      inferredGogc: shape.gogc.nullable(),
      inferredGomemlimit: shape.gomemlimit.nullable(),
    })
    .nullable(),
  prediction: z
    .object({
      basis,
      range: z.object({ cycles: range, peakHeapBytes: range, peakMemoryBytes: range, gcCpuSeconds: range }),
    })
    .nullable(),
  command: z.array(text).nullable(),
  findings: z.array(
    z.object({
      kind: text,
      severity: z.enum(SEVERITIES),
      message: text,
      evidence: text,
      advice: text,
      span: z.object({ fromCycle: amount, toCycle: amount }).nullable(),
    }),
  ),
});

export const subjectSchema: z.ZodType<Subject> = z.strictObject({
  name: text,
  workload: text,
  basis: basis.nullable(),
  settings: settingsSchema.partial(),
});

const point: z.ZodType<Point> = z.object({
  settings: settingsSchema,
  summary: summary.nullable(),
  refused: text.nullable(),
  deathSpiral: z.boolean(),
  settledLiveBytes: unknowable,
});

export const sweepSchema: z.ZodType<Sweep> = z.object({
  ...stored,
  kind: z.literal('sweep'),
  subject: subjectSchema,
  axes: axesSchema,
  today: point,
  points: z.array(point),
  total: amount,
});
