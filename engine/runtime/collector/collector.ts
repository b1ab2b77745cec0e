import { type Mode, MODES } from '../../run/modes';
import type { Settings } from '../../run/settings';
import { type Barrier, BARRIERS } from './barriers';

/** The part of a mode that decides whether marking is correct. */
export interface MarkPolicy extends Pick<
  Mode,
  'concurrentMark' | 'stackSnapshot' | 'stackRescan' | 'spanMarking'
> {
  barrier: Barrier;
}

/** A mode with the settings' switches applied. */
export type Collector = MarkPolicy &
  Pick<Mode, 'concurrentSweep' | 'spanWalk' | 'heapFormat' | 'pacing' | 'limitHeadroom'>;

export function collectorFor(settings: Settings): Collector {
  const mode: Mode = MODES[settings.collector];
  const designed = mode.barrier === 'hybrid' && settings.hybridBarrier === 'designed';
  return {
    ...mode,
    barrier: BARRIERS[designed ? 'hybrid-designed' : mode.barrier],
    concurrentMark: mode.concurrentMark && settings.gcstoptheworld < 1,
    concurrentSweep: mode.concurrentSweep && settings.gcstoptheworld < 2,
    pacing: (settings.softGoal && mode.softGoalPacing) || mode.pacing,
  };
}
