import { type ReactNode, useState } from 'react';
import { formatCount, plural } from '../../engine/base/format';
import type { Entry } from '../../preload/api';
import { call } from '../carrier/client';
import { noteStoreChange } from '../lab/actions';
import { attempt } from '../shell/shell';
import { TextField } from '../widgets/fields';
import { Modal } from '../widgets/Modal';
import { deleteEntries, titleOfEntry } from './deleting';

export function EditDialog({ entry, onClose }: { entry: Entry; onClose: () => void }): ReactNode {
  const [name, setName] = useState(entry.name);
  const [notes, setNotes] = useState(entry.notes);
  const update = async (): Promise<void> => {
    await call('update', { id: entry.id, name, notes });
    noteStoreChange(entry.id, { name, notes });
  };
  return (
    <Modal
      title="Rename or annotate"
      description="Notes are searched, and go into reports."
      confirm="Save"
      disabled={name.trim() === ''}
      onConfirm={() => void attempt(update)}
      onClose={onClose}
    >
      <TextField stacked label="Name" value={name} onChange={setName} />
      <label className="field stacked">
        Notes
        <textarea rows={4} value={notes} onChange={(event) => setNotes(event.target.value)} />
      </label>
    </Modal>
  );
}

const NAMED = 6;

export function DeleteDialog({ entries, onClose }: { entries: Entry[]; onClose: () => void }): ReactNode {
  const ids = entries.map(({ id }) => id);
  const leavesParent = entries.some(({ parentId }) => parentId !== null && !ids.includes(parentId));
  return (
    <Modal
      danger
      title={`Delete ${plural(ids.length, 'entry', 'entries')}?`}
      description="You can undo this until the app closes."
      confirm="Delete"
      onConfirm={() => void attempt(() => deleteEntries(entries))}
      onClose={onClose}
    >
      <ul className="reasons wrapped">
        {entries.slice(0, NAMED).map((entry) => (
          <li key={entry.id}>
            {titleOfEntry(entry)}{' '}
            <span className="hint">
              ({entry.kind} {entry.id}
              {entry.runCount > 0 && `, with its ${plural(entry.runCount, 'run')}`})
            </span>
          </li>
        ))}
        {entries.length > NAMED && <li>and {formatCount(entries.length - NAMED)} more</li>}
      </ul>
      {leavesParent && (
        <p>An experiment keeps the figures of a run that is deleted, so its answer will not change.</p>
      )}
    </Modal>
  );
}
