import { InputError } from '../../../engine/base/errors';
import { formatCount, listed } from '../../../engine/base/format';
import { type Column, tabulate } from '../../../engine/present/tables';
import { FIGURES } from '../../../engine/run/figures';
import { describeSettings } from '../../../engine/run/settings';
import type { Entry, Params } from '../../../preload/api';
import { parseId } from '../options';
import type { Session } from '../session';
import { tableText } from '../terminal';

const USUAL_LIMIT = 50;
const MAX_NAME = 40;

const COLUMNS: Column<Entry>[] = [
  { label: 'ID', text: ({ id }) => String(id) },
  {
    label: 'Date',
    isText: true,
    text: ({ createdAt }) => new Date(createdAt).toLocaleString('sv').slice(0, 16),
  },
  { label: 'Kind', isText: true, text: ({ kind }) => kind },
  {
    label: 'Name',
    isText: true,
    text: ({ name }) => (name.length > MAX_NAME ? `${name.slice(0, MAX_NAME - 1)}…` : name),
  },
  ...[FIGURES.cycles, FIGURES.peakHeapBytes, FIGURES.gcCpuShare].map(
    ({ key, label, format }): Column<Entry> => ({
      label,
      text: ({ kind, summary }) => (summary && kind !== 'sweep' ? format(summary[key]) : ''),
    }),
  ),
  { label: 'Settings', isText: true, text: ({ settings }) => describeSettings(settings) },
];

export async function list(session: Session, options: Params<'list'>): Promise<void> {
  const { entries, total } = await session.lab.list({
    limit: session.json ? undefined : USUAL_LIMIT,
    ...options,
  });
  session.answer(entries, () => {
    if (total === 0)
      return options.search ? 'Nothing matches.' : 'Nothing is stored yet. Try: gclab run api-server';
    const more =
      total > entries.length ? `\n${formatCount(total - entries.length)} more; --limit shows them.` : '';
    return tableText(tabulate(COLUMNS, entries)) + more;
  });
}

export async function edit(
  session: Session,
  text: string,
  { name, notes }: { name?: string; notes?: string },
): Promise<void> {
  if (name === undefined && notes === undefined) throw new InputError('give --name, --notes or both');
  if (name?.trim() === '') throw new InputError('--name: it cannot be empty');
  const id = parseId(text);
  await session.lab.update({ id, name, notes });
  session.answer({ id, name, notes }, () => `Updated ${id}.`);
}

export async function remove(session: Session, texts: string[]): Promise<void> {
  const ids = texts.map(parseId);
  await session.lab.remove({ ids });
  session.answer({ deleted: ids }, () => `Deleted ${listed(ids)}.`);
}
