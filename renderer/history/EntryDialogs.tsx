import { type ReactNode, useState } from 'react';
import { plural } from '../../engine/base/format';
import type { Entry } from '../../preload/api';
import { call } from '../carrier/client';
import { forgetRuns } from '../compare/state';
import { noteStoreChange } from '../lab/actions';
import { attempt } from '../shell/shell';
import { TextField } from '../widgets/fields';
import { Modal } from '../widgets/Modal';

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

export function DeleteDialog({
  ids,
  onDeleted,
  onClose,
}: {
  ids: number[];
  onDeleted: () => void;
  onClose: () => void;
}): ReactNode {
  const remove = async (): Promise<void> => {
    await call('remove', { ids });
    for (const id of ids) noteStoreChange(id, null);
    forgetRuns(ids);
    onDeleted();
  };
  return (
    <Modal
      danger
      title={`Delete ${plural(ids.length, 'entry', 'entries')}?`}
      description="This cannot be undone."
      confirm="Delete"
      onConfirm={() => void attempt(remove)}
      onClose={onClose}
    />
  );
}
