import type { Backdrop } from '../../engine/present/charts/time-charts';
import { compare } from '../../engine/present/compare';
import { isMeasured, type Run } from '../../engine/run/run';

export interface Behind extends Backdrop {
  /** Goes before its figure in a tile. */
  word: 'pinned' | 'recorded' | 'simulated';
}

/** The run to set behind the one on screen. */
export function runBehind(run: Run, backdrop: Run | null, pinned: Run | null): Behind | null {
  if (pinned && pinned !== run)
    return {
      run: pinned,
      label: `Pinned: ${compare([pinned, run]).labels[0].replace(/ #\d+$/, '')}`,
      word: 'pinned',
    };
  if (!backdrop) return null;
  return isMeasured(backdrop)
    ? { run: backdrop, label: 'Recording', word: 'recorded' }
    : { run: backdrop, label: 'Simulation', word: 'simulated' };
}
