import { unpackRun } from '../../engine/run/pack';
import { call } from '../carrier/client';
import { openRun } from '../lab/actions';
import { attempt } from '../shell/shell';
import { openSweep } from '../tune/state';

/** Shows a stored run or sweep on its own screen. */
export async function openStored(id: number, peerIds?: number[]): Promise<void> {
  const stored = await attempt(() => call('open', { id }));
  if (stored?.kind === 'sweep') openSweep(stored);
  else if (stored) openRun(unpackRun(stored), peerIds);
}
