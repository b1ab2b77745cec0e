import { useVirtualizer } from '@tanstack/react-virtual';
import { type KeyboardEvent, type ReactNode, useEffect, useRef } from 'react';
import { clamp } from '../../engine/base/maths';
import type { Column, TextTable } from '../../engine/present/tables';
import { Explained } from './Explained';

const ROW_HEIGHT = 25;

function Head({ columns }: Pick<TextTable, 'columns'>): ReactNode {
  return (
    <thead>
      <tr>
        {columns.map(({ label, term, isText }, index) =>
          label ? (
            <th key={index} className={isText ? 'text' : undefined}>
              <Explained term={term}>{label}</Explained>
            </th>
          ) : (
            <td key={index} />
          ),
        )}
      </tr>
    </thead>
  );
}

function cellsOf(columns: TextTable['columns'], texts: string[]): ReactNode {
  return texts.map((text, index) =>
    index === texts.length - 1 && texts.length < columns.length ? (
      <td key={index} className="text failure" colSpan={columns.length - index}>
        {text}
      </td>
    ) : (
      <td key={index} className={columns[index].isText ? 'text' : undefined}>
        {text}
      </td>
    ),
  );
}

export function Table({
  label,
  className,
  table,
}: {
  label: string;
  className?: string;
  table: TextTable;
}): ReactNode {
  return (
    <div className="table-scroll" tabIndex={0} role="region" aria-label={label}>
      <table className={className}>
        <Head columns={table.columns} />
        <tbody>
          {table.rows.map((row, index) => (
            <tr key={index}>{cellsOf(table.columns, row)}</tr>
          ))}
        </tbody>
      </table>
    </div>
  );
}

interface LongTableProps<Row> {
  label: string;
  columns: Column<Row>[];
  rows: Row[];
  selected: number | null;
  onSelect: (index: number) => void;
  /** By a click or by Enter. */
  onOpen?: (index: number) => void;
}

/** Draws only the rows in view. The arrow keys move the selection. */
export function LongTable<Row>({
  label,
  columns,
  rows,
  selected,
  onSelect,
  onOpen,
}: LongTableProps<Row>): ReactNode {
  const scroller = useRef<HTMLDivElement>(null);
  const virtual = useVirtualizer({
    count: rows.length,
    getScrollElement: () => scroller.current,
    estimateSize: () => ROW_HEIGHT,
    overscan: 4,
    scrollPaddingEnd: ROW_HEIGHT + 2,
  });
  useEffect(() => {
    if (selected !== null) virtual.scrollToIndex(selected);
  }, [selected, virtual]);

  const onKeyDown = (event: KeyboardEvent): void => {
    const step = {
      ArrowDown: 1,
      ArrowUp: -1,
      PageDown: 10,
      PageUp: -10,
      End: rows.length,
      Home: -rows.length,
    }[event.key];
    if (event.key === 'Enter' && selected !== null) onOpen?.(selected);
    if (step === undefined || rows.length === 0) return;
    event.preventDefault();
    onSelect(clamp((selected ?? -1) + step, 0, rows.length - 1));
  };
  const items = virtual.getVirtualItems();
  return (
    <div
      ref={scroller}
      className="table-scroll"
      tabIndex={0}
      role="region"
      aria-label={label}
      onKeyDown={onKeyDown}
    >
      <table className="selectable" aria-rowcount={rows.length + 1}>
        <Head columns={columns} />
        <tbody>
          <tr aria-hidden style={{ height: items.at(0)?.start ?? 0 }} />
          {items.map(({ index }) => (
            <tr
              key={index}
              aria-rowindex={index + 2}
              aria-current={index === selected || undefined}
              style={{ height: ROW_HEIGHT }}
              onClick={() => {
                onSelect(index);
                onOpen?.(index);
              }}
            >
              {cellsOf(
                columns,
                columns.map((column) => column.text(rows[index])),
              )}
            </tr>
          ))}
          <tr aria-hidden style={{ height: virtual.getTotalSize() - (items.at(-1)?.end ?? 0) }} />
        </tbody>
      </table>
    </div>
  );
}
