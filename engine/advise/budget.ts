import { z } from 'zod';
import { InputError } from '../base/errors';
import { parseBytes, parseDuration, parsePercent } from '../base/quantities';
import type { Bytes, Share } from '../base/units';

const MAX_STRESS = 10;
export const DEFAULT_STRESS: Share = 0.25;

export const budgetSchema = z
  .strictObject({
    /** The container's size. */
    maxMemoryBytes: z.number().positive(),
    maxGcCpuShare: z.number().min(0).max(1),
    maxPauseSeconds: z.number().min(0),
    /** How much higher the live heap and the allocation rate are in the second test of each candidate. */
    stress: z.number().min(0).max(MAX_STRESS),
    /** Memory in the container that Go does not count. */
    reserveBytes: z.number().min(0),
  })
  .partial();

export type Budget = z.infer<typeof budgetSchema>;

/** Kubernetes writes 2GiB as `2Gi`. */
function parseContainerSize(text: string): Bytes {
  const bytes = parseBytes(text.trim().replace(/(?<=[KMGT]i)$/, 'B'));
  if (bytes < 1024) throw new InputError(`"${text}" is no container's size; add a unit, such as 2GiB`);
  return bytes;
}

function parseShareUpTo(most: number): (text: string) => Share {
  return (text) => {
    const share = parsePercent(text);
    if (share > most) throw new InputError(`the most that it can be is ${most * 100}%`);
    return share;
  };
}

export const BUDGET_PARSERS = {
  maxMemoryBytes: parseContainerSize,
  maxGcCpuShare: parseShareUpTo(1),
  maxPauseSeconds: parseDuration,
  stress: parseShareUpTo(MAX_STRESS),
};
