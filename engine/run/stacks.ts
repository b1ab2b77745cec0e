import { z } from 'zod';
import { amount, knownAmount } from './fields';

/** What each stack of a profile has a figure for, in the order of its `values`. */
export const MEASURES = {
  heap: ['allocatedBytes', 'allocatedObjects', 'liveBytes', 'liveObjects'],
  cpu: ['cpuSeconds'],
} as const;

/** A pprof profile, with its addresses turned into functions. */
export const stackProfileSchema = z
  .object({
    name: z.string(),
    kind: z.enum(['heap', 'cpu']),
    /** Null for one that counts from the start of the process. */
    durationSeconds: knownAmount,
    /** What it cannot tell, and has as 0. One of a stretch of time has only the change in what is live. */
    lacks: z.array(z.enum(MEASURES.heap)).optional(),
    functions: z.array(z.string()),
    /** `frames` are places in `functions`, from the outermost caller in. A difference may have negative values. */
    stacks: z.array(z.object({ frames: z.array(amount.int()).min(1), values: z.array(z.number()) })),
  })
  .refine(
    ({ kind, functions, stacks }) =>
      stacks.every(
        ({ frames, values }) =>
          values.length === MEASURES[kind].length && frames.every((frame) => frame < functions.length),
      ),
    'a stack names a function or a figure that the profile lacks',
  );

export type StackProfile = z.infer<typeof stackProfileSchema>;
export type Stack = StackProfile['stacks'][number];
export type ProfileMeasure = (typeof MEASURES)[StackProfile['kind']][number];

/** Those that the profile can tell. */
export function measuresOf({
  kind,
  lacks = [],
}: Pick<StackProfile, 'kind' | 'lacks'>): readonly ProfileMeasure[] {
  return MEASURES[kind].filter((measure) => !lacks.some((lacked) => lacked === measure));
}
