import { PencilLine, Undo2 } from 'lucide-react';
import type { ReactNode } from 'react';
import { keysOf } from '../../engine/base/records';
import { FIGURE_FIELDS } from './figure-fields';
import { askForFigures, type Figures } from './figures';
import { preview } from './previews';
import { useLab } from './state';

/** The figures that the subject was fitted to, and the way back to their form. */
export function GivenFigures({ figures: { dashboard } }: { figures: Figures }): ReactNode {
  const given = keysOf(FIGURE_FIELDS).flatMap((key) => {
    const [{ label, format }, value] = [FIGURE_FIELDS[key], dashboard[key]];
    return value === undefined ? [] : `${label} ${format(value)}`.replaceAll(' ', '\u00a0');
  });
  return (
    <>
      <p className="hint">{given.join(' · ')}</p>
      <button type="button" className="button" onClick={askForFigures}>
        <PencilLine /> Add or change a figure…
      </button>
    </>
  );
}

export function FigureControls({ figures }: { figures: Figures }): ReactNode {
  const subject = useLab((lab) => lab.subject);
  const isMoved = subject !== null && Object.keys(subject.settings).length > 0;
  return (
    <>
      <GivenFigures figures={figures} />
      {isMoved ? (
        <button className="button" onClick={() => preview({ ...subject, settings: {} })}>
          <Undo2 /> Back to today’s settings
        </button>
      ) : (
        <p className="hint">Move a slider to predict another setting.</p>
      )}
    </>
  );
}
