import { keysOf } from '../base/records';
import { type Mode, MODES } from './modes';
import type { Run } from './run';

/** How a run or an arm ended, the worst first. Each text follows its name in a sentence. */
export const OUTCOME_TEXTS = {
  'out-of-memory': 'ran out of memory',
  'lost-objects': 'lost reachable objects',
  failed: 'failed',
  unfinished: 'did not finish its repeats',
  done: 'finished',
} as const;

export type Outcome = keyof typeof OUTCOME_TEXTS;
export const OUTCOMES = keysOf(OUTCOME_TEXTS);

export type Ended = Pick<Run, 'settings' | 'summary'> & Partial<Pick<Run, 'death'>>;

export function outcomeOf({ settings, summary, death }: Ended): Outcome {
  if (summary.outOfMemoryAtSeconds !== null) return 'out-of-memory';
  const mode: Mode | null = settings.collector && MODES[settings.collector];
  // The flow engine has no pointers, so it cannot count what marking with no barrier loses.
  const isUnguarded = mode?.concurrentMark && mode.barrier === 'none' && !settings.gcstoptheworld;
  return (summary.lostObjects ?? isUnguarded) ? 'lost-objects' : (death ?? 'done');
}

/** Its figures cover only part of the work, or come from a broken heap, so they save nothing. */
export function hasDied(outcome: Outcome): boolean {
  return outcome !== 'done' && outcome !== 'unfinished';
}
