import { z } from 'zod';
import { BARRIER_IDS } from '../run/modes';
import { resolveSettings, settingsSchema } from '../run/settings';
import { BARRIERS } from '../runtime/collector/barriers';
import { collectorFor } from '../runtime/collector/collector';
import type { Rules } from './machine';

/** A collector, and any of its parts switched by hand. */
export const ruleChoiceSchema = settingsSchema
  .pick({ collector: true, gcstoptheworld: true, hybridBarrier: true })
  .extend({ barrier: z.enum(BARRIER_IDS), rescan: z.boolean(), snapshot: z.boolean() })
  .partial();

export type RuleChoice = z.infer<typeof ruleChoiceSchema>;

export function rulesFor({ barrier, rescan, snapshot, ...settings }: RuleChoice): Rules {
  const collector = collectorFor(resolveSettings(settings));
  return {
    concurrentMark: collector.concurrentMark,
    concurrentSweep: collector.concurrentSweep,
    barrier: barrier ? BARRIERS[barrier] : collector.barrier,
    stackRescan: rescan ?? collector.stackRescan,
    stackSnapshot: snapshot ?? collector.stackSnapshot,
  };
}
