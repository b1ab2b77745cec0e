import type { ReactNode } from 'react';
import type { Entry } from '../../preload/api';
import type { SortKey } from '../../preload/choices';
import { toggled } from '../widgets/fields';
import { HistoryRow, SHOWN_FIGURES } from './HistoryRow';
import type { Order } from './state';

interface Props {
  entries: Entry[];
  order: Order;
  onOrder: (order: Order) => void;
  chosen: number[];
  onChoose: (ids: number[]) => void;
  unfolded: number[];
  onUnfold: (ids: number[]) => void;
  onEdit: (entry: Entry) => void;
}

export function HistoryTable({
  entries,
  order,
  onOrder,
  chosen,
  onChoose,
  unfolded,
  onUnfold,
  onEdit,
}: Props): ReactNode {
  const heading = (sort: SortKey, label: string, isText = false): ReactNode => {
    const direction = order.ascending ? 'ascending' : 'descending';
    return (
      <th
        key={sort}
        className={isText ? 'text' : undefined}
        aria-sort={order.sort === sort ? direction : undefined}
      >
        <button
          onClick={() =>
            onOrder({ sort, ascending: order.sort === sort ? !order.ascending : sort === 'name' })
          }
        >
          {label}
        </button>
      </th>
    );
  };
  return (
    <table className="history">
      <thead>
        <tr>
          <td>
            <input
              type="checkbox"
              aria-label="Select all"
              checked={chosen.length === entries.length}
              onChange={(event) => onChoose(event.target.checked ? entries.map(({ id }) => id) : [])}
            />
          </td>
          <th>ID</th>
          {heading('name', 'Question or name', true)}
          {heading('kind', 'Kind', true)}
          <th className="text">Settings, or what differed</th>
          {SHOWN_FIGURES.map(({ sort, label }) => heading(sort, label))}
          {heading('date', 'Date')}
          <td />
        </tr>
      </thead>
      <tbody>
        {entries.map((entry) => (
          <HistoryRow
            key={entry.id}
            entry={entry}
            isChosen={chosen.includes(entry.id)}
            isUnfolded={unfolded.includes(entry.id)}
            onChoose={(isOn) => onChoose(toggled(chosen, entry.id, isOn))}
            onUnfold={(isOn) => onUnfold(toggled(unfolded, entry.id, isOn))}
            onEdit={() => onEdit(entry)}
          />
        ))}
      </tbody>
    </table>
  );
}
