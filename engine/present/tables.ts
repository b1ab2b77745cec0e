import { formatBytes, formatCount, formatSeconds, formatShare, UNKNOWN } from '../base/format';
import { type Cycle, pauseSeconds } from '../run/cycle';
import type { SiteProfile, SizeClassProfile } from '../run/run';
import { CLASS_BYTES, LARGE_CLASS } from '../runtime/heap/size-classes';
import type { Term } from './glossary';

/** A column of a table that the app, the command line and reports all show. */
export interface Column<Row> {
  label: string;
  term?: Term;
  /** Numbers go to the right. */
  isText?: boolean;
  text: (row: Row) => string;
}

export const CYCLE_COLUMNS: Column<Cycle>[] = [
  { label: 'Cycle', term: 'cycle', text: (cycle) => formatCount(cycle.n) },
  {
    label: 'Start',
    text: (cycle) => (cycle.startSeconds === null ? UNKNOWN : `${cycle.startSeconds.toFixed(3)} s`),
  },
  { label: 'Trigger', term: 'trigger', isText: true, text: (cycle) => cycle.trigger },
  { label: 'Heap before', term: 'heap', text: (cycle) => formatBytes(cycle.heapStartBytes) },
  { label: 'Heap after', term: 'heap', text: (cycle) => formatBytes(cycle.heapEndBytes) },
  { label: 'Live', term: 'live', text: (cycle) => formatBytes(cycle.liveBytes) },
  {
    label: 'Goal',
    term: 'goal',
    text: (cycle) =>
      cycle.goalBytes === null && cycle.startSeconds !== null ? 'none' : formatBytes(cycle.goalBytes),
  },
  { label: 'Marking', term: 'mark', text: (cycle) => formatSeconds(cycle.markSeconds) },
  { label: 'Pauses', term: 'pause', text: (cycle) => formatSeconds(pauseSeconds(cycle)) },
  { label: 'Assists', term: 'assist', text: (cycle) => formatSeconds(cycle.assistCpuSeconds) },
];

export const SITE_COLUMNS: Column<SiteProfile>[] = [
  { label: 'Site', term: 'site', isText: true, text: (site) => site.name },
  { label: 'Objects', text: (site) => formatCount(site.allocatedObjects) },
  { label: 'Allocated', term: 'allocated', text: (site) => formatBytes(site.allocatedBytes) },
  { label: 'Live at the end', term: 'live', text: (site) => formatBytes(site.liveBytes) },
  { label: 'Share of marking', term: 'markShare', text: (site) => formatShare(site.markShare) },
];

export const SIZE_CLASS_COLUMNS: Column<SizeClassProfile>[] = [
  {
    label: 'Size class',
    term: 'sizeClass',
    isText: true,
    text: ({ sizeClass }) =>
      sizeClass === LARGE_CLASS ? 'large' : `${formatCount(CLASS_BYTES[sizeClass])} B`,
  },
  { label: 'Objects', text: (row) => formatCount(row.objects) },
  { label: 'Asked for', text: (row) => formatBytes(row.requestedBytes) },
  {
    label: 'Waste',
    term: 'waste',
    text: (row) =>
      `${formatBytes(row.wasteBytes)} (${formatShare(row.wasteBytes / (row.requestedBytes + row.wasteBytes))})`,
  },
  { label: 'Fragmentation', term: 'fragmentation', text: (row) => formatShare(row.fragmentation) },
];

/** A table already turned to text. In a row that is short, the last cell is a remark that spans the rest. */
export interface TextTable {
  columns: Omit<Column<never>, 'text'>[];
  rows: string[][];
}

export function tabulate<Row>(columns: Column<Row>[], rows: readonly Row[]): TextTable {
  return { columns, rows: rows.map((row) => columns.map((column) => column.text(row))) };
}
