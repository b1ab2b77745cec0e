import { type ReactNode, useState } from 'react';
import { plural } from '../../engine/base/format';
import { sumOf } from '../../engine/base/maths';
import type { Entry } from '../../preload/api';
import { call } from '../carrier/client';
import { forgetRuns } from '../compare/picked';
import { forgetExperiments } from '../compare/state';
import { noteStoreChange } from '../lab/actions';
import { attempt } from '../shell/shell';
import { forgetAdvice } from '../tune/state';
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
  entries,
  onDeleted,
  onClose,
}: {
  entries: Entry[];
  onDeleted: () => void;
  onClose: () => void;
}): ReactNode {
  const ids = entries.map(({ id }) => id);
  const holders = entries.filter(({ runCount }) => runCount > 0);
  const remove = async (): Promise<void> => {
    const folded = await Promise.all(holders.map(({ id }) => call('list', { parentId: id })));
    await call('remove', { ids });
    const gone = [...ids, ...folded.flatMap((list) => list.entries.map(({ id }) => id))];
    for (const id of gone) noteStoreChange(id, null);
    forgetRuns(gone);
    forgetExperiments(gone);
    forgetAdvice(gone);
    onDeleted();
  };
  return (
    <Modal
      danger
      title={`Delete ${plural(ids.length, 'entry', 'entries')}?`}
      description={`${
        holders.length > 0
          ? `The ${plural(
              sumOf(holders, ({ runCount }) => runCount),
              'run',
            )} folded under ${holders.length > 1 ? 'them' : 'it'} will go too. `
          : ''
      }This cannot be undone.`}
      confirm="Delete"
      onConfirm={() => void attempt(remove)}
      onClose={onClose}
    />
  );
}
