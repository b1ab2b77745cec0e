import { unpackRun } from '../../engine/run/pack';
import { call } from '../carrier/client';
import { openExperiment } from '../compare/state';
import { openRun } from '../lab/actions';
import { attempt } from '../shell/shell';
import { openAdvice, openSweep } from '../tune/state';

/** Shows an item of the history on its own screen. */
export async function openStored(id: number, peerIds?: number[]): Promise<void> {
  const stored = await attempt(() => call('open', { id }));
  if (stored?.kind === 'sweep') openSweep(stored);
  else if (stored?.kind === 'experiment') openExperiment(stored);
  else if (stored?.kind === 'advice') openAdvice(stored);
  else if (stored) openRun(unpackRun(stored), peerIds);
}
