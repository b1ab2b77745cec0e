import { Pin, PinOff } from 'lucide-react';
import type { ReactNode } from 'react';
import { settingsLine } from '../../engine/present/run-text';
import { isMeasured, type Run } from '../../engine/run/run';
import { pinShown } from './actions';
import { useLab } from './state';

export function PinButton({ run }: { run: Run }): ReactNode {
  const pinned = useLab((lab) => lab.pinned);
  // A recording is behind its predictions already.
  if (!pinned && isMeasured(run)) return null;
  return (
    <button
      className="button"
      title={
        pinned ? `Pinned: ${settingsLine(pinned)}` : 'Keeps this run behind whatever the sliders give next'
      }
      onClick={() => (pinned ? useLab.setState({ pinned: null }) : void pinShown())}
    >
      {pinned ? <PinOff /> : <Pin />} {pinned ? 'Unpin' : 'Pin'}
    </button>
  );
}
