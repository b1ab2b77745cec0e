import { useQueries } from '@tanstack/react-query';
import { Columns2, Trash2 } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import { formatCount, plural } from '../../engine/base/format';
import { MAX_COMPARED } from '../../engine/present/compare';
import { isRunKind } from '../../engine/run/pack';
import type { Entry } from '../../preload/api';
import { compareStored } from '../compare/picked';
import { historyQuery, useHistory } from '../shell/queries';
import { Empty } from '../widgets/Empty';
import { ADVICE_FORMATS, ExportMenu } from '../widgets/ExportMenu';
import { DeleteDialog, EditDialog } from './EntryDialogs';
import { HistoryTable } from './HistoryTable';
import { useHistoryView } from './state';

const PAGE = 50;

export function HistoryScreen(): ReactNode {
  const { search, order, ticked, unfolded } = useHistoryView();
  const [limit, setLimit] = useState(PAGE);
  const [editing, setEditing] = useState<Entry | null>(null);
  const [deleting, setDeleting] = useState(false);
  const { data, error } = useHistory({ search, ...order, limit, folded: true });
  const folded = useQueries({
    queries: unfolded.map((parentId) => historyQuery({ parentId, ...order })),
  });
  const runs = folded.flatMap((query) => query.data?.entries ?? []);
  // Runs end in any order, and read best arm by arm.
  if (order.sort === 'date') runs.sort((a, b) => a.differs.localeCompare(b.differs, 'en', { numeric: true }));
  const listed = data?.entries ?? [];
  const entries = listed.flatMap((entry) => [entry, ...runs.filter(({ parentId }) => parentId === entry.id)]);
  // What a search hides must not be deleted unseen.
  const chosen = ticked.filter((id) => entries.some((entry) => entry.id === id));
  const chosenEntries = entries.filter(({ id }) => chosen.includes(id));
  const comparable =
    chosen.length >= 2 && chosen.length <= MAX_COMPARED && chosenEntries.every(({ kind }) => isRunKind(kind));

  return (
    <main className="screen whole">
      <div className="title-row">
        <h1>History</h1>
        <input
          type="search"
          className="search"
          aria-label="Search"
          placeholder="Search questions, settings and notes"
          value={search}
          onChange={(event) => useHistoryView.setState({ search: event.target.value })}
        />
        <span className="hint">{data && plural(data.total, 'entry', 'entries')}</span>
        <button
          className="button push"
          disabled={!comparable}
          title={`Select 2 to ${MAX_COMPARED} runs`}
          onClick={() => void compareStored(chosen)}
        >
          <Columns2 /> Compare
        </button>
        <ExportMenu
          ids={() => chosen}
          only={chosenEntries.at(0)?.kind === 'advice' ? ADVICE_FORMATS : undefined}
          disabled={chosen.length !== 1 && !comparable}
        />
        <button className="button" disabled={chosen.length === 0} onClick={() => setDeleting(true)}>
          <Trash2 /> Delete
        </button>
      </div>
      {error && <Empty title="The history cannot be read">{error.message}</Empty>}
      {!error && !data && <Empty title="Loading…" />}
      {data?.total === 0 && (
        <Empty title={search ? 'Nothing matches' : 'Nothing is stored yet'}>
          {search
            ? 'Try fewer words.'
            : 'Experiments, advice and runs are kept here. Choose “Run and store” in Compare or in the Lab.'}
        </Empty>
      )}
      {data && data.total > 0 && (
        <div className="table-scroll">
          <HistoryTable
            entries={entries}
            order={order}
            onOrder={(next) => useHistoryView.setState({ order: next })}
            chosen={chosen}
            onChoose={(ids) => useHistoryView.setState({ ticked: ids })}
            unfolded={unfolded}
            onUnfold={(ids) => useHistoryView.setState({ unfolded: ids })}
            onEdit={setEditing}
          />
          {data.total > listed.length && (
            <button className="button more" onClick={() => setLimit(limit * 2)}>
              Show more of the other {formatCount(data.total - listed.length)}
            </button>
          )}
        </div>
      )}
      {editing && <EditDialog entry={editing} onClose={() => setEditing(null)} />}
      {deleting && <DeleteDialog entries={chosenEntries} onClose={() => setDeleting(false)} />}
    </main>
  );
}
