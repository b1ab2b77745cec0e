import { Pencil } from 'lucide-react';
import type { ReactNode } from 'react';
import { FIGURES } from '../../engine/run/figures';
import { describeSettings } from '../../engine/run/settings';
import type { Entry } from '../../preload/api';
import type { SortKey } from '../../preload/choices';
import { toggled } from '../widgets/fields';
import { RunDot } from '../widgets/RunDot';
import { openStored } from './open-stored';

export interface Order {
  sort: SortKey;
  ascending: boolean;
}

const SHOWN = [
  { sort: 'cycles', ...FIGURES.cycles },
  { sort: 'heap', ...FIGURES.peakHeapBytes },
  { sort: 'cpu', ...FIGURES.gcCpuShare },
  { sort: 'pause', ...FIGURES.maxPauseSeconds },
] as const;
const DATE = new Intl.DateTimeFormat(undefined, { dateStyle: 'medium', timeStyle: 'short' });

interface Props {
  entries: Entry[];
  order: Order;
  onOrder: (order: Order) => void;
  chosen: number[];
  onChoose: (ids: number[]) => void;
  onEdit: (entry: Entry) => void;
}

export function HistoryTable({ entries, order, onOrder, chosen, onChoose, onEdit }: Props): ReactNode {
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
          {heading('name', 'Name', true)}
          {heading('kind', 'Kind', true)}
          <th className="text">Settings</th>
          {SHOWN.map(({ sort, label }) => heading(sort, label))}
          {heading('date', 'Date')}
          <td />
        </tr>
      </thead>
      <tbody>
        {entries.map((entry) => (
          <tr key={entry.id}>
            <td>
              <input
                type="checkbox"
                aria-label={`Select ${entry.id}`}
                checked={chosen.includes(entry.id)}
                onChange={(event) => onChoose(toggled(chosen, entry.id, event.target.checked))}
              />
            </td>
            <td>{entry.id}</td>
            <td className="text name">
              <button className="link" onClick={() => void openStored(entry.id)}>
                <RunDot id={entry.id} /> {entry.name}
              </button>
              {entry.notes && <div className="hint">{entry.notes}</div>}
            </td>
            <td className="text">{entry.kind}</td>
            <td className="text hint">{describeSettings(entry.settings)}</td>
            {SHOWN.map(({ key, format }) => (
              <td key={key}>{entry.summary && entry.kind !== 'sweep' ? format(entry.summary[key]) : ''}</td>
            ))}
            <td className="hint">{DATE.format(new Date(entry.createdAt))}</td>
            <td>
              <button
                className="icon-button"
                aria-label={`Rename or annotate ${entry.id}`}
                onClick={() => onEdit(entry)}
              >
                <Pencil />
              </button>
            </td>
          </tr>
        ))}
      </tbody>
    </table>
  );
}
