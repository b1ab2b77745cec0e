import { ChevronDown, ChevronRight, Pencil } from 'lucide-react';
import type { ReactNode } from 'react';
import { plural } from '../../engine/base/format';
import { FIGURES } from '../../engine/run/figures';
import { isRunKind } from '../../engine/run/pack';
import { describeSettings } from '../../engine/run/settings';
import type { Entry } from '../../preload/api';
import { RunDot } from '../widgets/RunDot';
import { titleOfEntry } from './deleting';
import { openStored } from './open-stored';

export const SHOWN_FIGURES = [
  { sort: 'cycles', ...FIGURES.cycles },
  { sort: 'heap', ...FIGURES.peakHeapBytes },
  { sort: 'cpu', ...FIGURES.gcCpuShare },
  { sort: 'pause', ...FIGURES.maxPauseSeconds },
] as const;
const DATE = new Intl.DateTimeFormat(undefined, { dateStyle: 'medium' });
const TIME = new Intl.DateTimeFormat(undefined, { timeStyle: 'short' });

interface Props {
  entry: Entry;
  isChosen: boolean;
  isUnfolded: boolean;
  onChoose: (isChosen: boolean) => void;
  onUnfold: (isUnfolded: boolean) => void;
  onEdit: () => void;
}

/** A run that lived has its figures. Anything else has what failed, and its answer. */
function Outcome({ entry: { kind, summary, failed, answer } }: Pick<Props, 'entry'>): ReactNode {
  if (isRunKind(kind) && summary && !failed)
    return SHOWN_FIGURES.map(({ key, format }) => <td key={key}>{format(summary[key])}</td>);
  return (
    <td className="text prose" colSpan={SHOWN_FIGURES.length}>
      {failed && <span className="failure block">{failed}</span>}
      <span className="hint clamped" title={answer}>
        {answer}
      </span>
    </td>
  );
}

export function HistoryRow({ entry, isChosen, isUnfolded, onChoose, onUnfold, onEdit }: Props): ReactNode {
  const { id, kind, name, notes, question, differs, parentId, runCount } = entry;
  const isOneRun = isRunKind(kind);
  return (
    <tr className={parentId === null ? undefined : 'folded'}>
      <td>
        <input
          type="checkbox"
          aria-label={`Select ${id}`}
          checked={isChosen}
          onChange={(event) => onChoose(event.target.checked)}
        />
      </td>
      <td>{id}</td>
      <td className="text name">
        <button className="link" onClick={() => void openStored(id)}>
          {isOneRun && <RunDot id={id} />} {titleOfEntry(entry)}
        </button>
        {(question || runCount > 0) && (
          <div className="row hint">
            {name}
            {runCount > 0 && (
              <button
                className="fold"
                aria-expanded={isUnfolded}
                aria-label={`${plural(runCount, 'run')} of ${id}`}
                onClick={() => onUnfold(!isUnfolded)}
              >
                {isUnfolded ? <ChevronDown /> : <ChevronRight />} {plural(runCount, 'run')}
              </button>
            )}
          </div>
        )}
        {notes && <div className="hint">{notes}</div>}
      </td>
      <td className="text">{kind}</td>
      <td className="text hint prose">
        {parentId === null && ((!isOneRun && differs) || describeSettings(entry.settings))}
      </td>
      <Outcome entry={entry} />
      <td className="hint">
        {parentId === null && <div>{DATE.format(new Date(entry.createdAt))}</div>}
        {TIME.format(new Date(entry.createdAt))}
      </td>
      <td>
        <button className="icon-button" aria-label={`Rename or annotate ${id}`} onClick={onEdit}>
          <Pencil />
        </button>
      </td>
    </tr>
  );
}
