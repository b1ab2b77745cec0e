import type Database from 'better-sqlite3';
import { InputError } from '../../engine/base/errors';
import type { PackedRun, Stored } from '../../engine/run/pack';
import { describeSettings } from '../../engine/run/settings';
import { readStored } from '../../engine/run/stored';
import { FORMAT_VERSION, upgrade } from '../../engine/run/upgrade';
import type { Entry, Params, Results } from '../../preload/api';
import type { SortKey } from '../../preload/choices';
import { aboutFile } from '../system/files';
import { aboutDatabase, openDatabase } from './database';

type EntryRow = Omit<Entry, 'settings' | 'summary'> & { settings: string; summary: string; format: number };
type BodyRow = EntryRow & { body: string; cycleColumns: string; cycleRows: Uint8Array | null };

const ENTRY_COLUMNS = 'id, kind, name, notes, created_at AS createdAt, settings, summary, format';
const SORT_COLUMNS: Record<SortKey, string> = {
  date: 'created_at',
  name: 'name COLLATE NOCASE',
  kind: 'kind',
  cycles: 'cycles',
  heap: 'peak_heap_bytes',
  cpu: 'gc_cpu_share',
  pause: 'max_pause_seconds',
};

export function entryOf(stored: Stored): Entry {
  const { id, kind, name, notes, createdAt } = stored;
  const { settings, summary } = stored.kind === 'sweep' ? stored.today : stored;
  return { id: id ?? 0, kind, name, notes, createdAt: createdAt ?? '', settings, summary };
}

function entryFrom({ format, settings, summary, ...rest }: EntryRow): Entry {
  const entry = {
    ...rest,
    settings: JSON.parse(settings) as Entry['settings'],
    summary: JSON.parse(summary) as Entry['summary'],
  };
  // One from a newer release is still listed, and says so when it is opened.
  if (format < FORMAT_VERSION) upgrade(entry, format);
  return entry;
}

function storedFrom({ id, name, notes, createdAt, format, body, cycleColumns, cycleRows }: BodyRow): Stored {
  const packed = { cycleColumns: cycleColumns.split(' '), cycleRows: cycleRows ?? new Uint8Array(0) };
  try {
    return readStored({ ...(JSON.parse(body) as object), id, name, notes, createdAt }, format, { packed });
  } catch (error) {
    throw aboutFile(`run ${id}`, error);
  }
}

function noSuchRun(id: number): InputError {
  return new InputError(`there is no run ${id}; \`gclab list\` shows those that there are`);
}

/** The history of runs and sweeps. It opens its file on first use, and again after a failure to. */
export class Store {
  private database: Database.Database | null = null;

  constructor(readonly path: string) {}

  /** All are saved, or none. Returns them with their ids. */
  save<Item extends Stored>(items: Item[]): Item[] {
    return this.use((database) => {
      const addEntry = database.prepare(
        'INSERT INTO entries VALUES (NULL, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)',
      );
      const addBody = database.prepare('INSERT INTO bodies VALUES (?, ?, ?, ?)');
      const add = (item: Item): Item => {
        const createdAt = item.createdAt ?? new Date().toISOString();
        const { kind, name, notes, settings, summary } = entryOf(item);
        const figures = [
          summary?.cycles,
          summary?.peakHeapBytes,
          summary?.gcCpuShare,
          summary?.maxPauseSeconds,
        ].map((figure) => figure ?? null);
        const texts = [JSON.stringify(settings), describeSettings(settings), JSON.stringify(summary)];
        const id = Number(
          addEntry.run(kind, name, notes, createdAt, ...texts, ...figures, FORMAT_VERSION).lastInsertRowid,
        );
        // What can be renamed lives in the entry alone.
        const body = JSON.stringify({
          ...item,
          id: null,
          name: '',
          notes: '',
          createdAt: null,
          cycleColumns: undefined,
          cycleRows: undefined,
        });
        const packed: PackedRun | null = item.kind === 'sweep' ? null : item;
        addBody.run(id, body, packed?.cycleRows ?? null, packed?.cycleColumns.join(' ') ?? '');
        return { ...item, id, createdAt };
      };
      return database.transaction(() => items.map(add)).immediate();
    });
  }

  open(id: number): Stored {
    return this.use((database) => {
      const row = database
        .prepare<[number], BodyRow>(
          `SELECT ${ENTRY_COLUMNS}, body, cycle_columns AS cycleColumns, cycle_rows AS cycleRows FROM entries JOIN bodies USING (id) WHERE id = ?`,
        )
        .get(id);
      if (!row) throw noSuchRun(id);
      return storedFrom(row);
    });
  }

  /** Each word of `search` must be in the name, the notes, the kind or the settings, or be the id. */
  list({
    search = '',
    sort = 'date',
    ascending = false,
    runsOnly = false,
    limit = -1,
  }: Params<'list'>): Results['list'] {
    const words = search.split(/\s+/).filter(Boolean).slice(0, 20);
    const matches = `((name || ' ' || notes || ' ' || kind || ' ' || settings_text) LIKE ? ESCAPE '\\' OR '#' || id = ?)`;
    const where = [runsOnly ? "kind <> 'sweep'" : 'TRUE', ...words.map(() => matches)].join(' AND ');
    const values = words.flatMap((word) => [`%${word.replace(/[\\%_]/g, '\\$&')}%`, word]);
    const direction = ascending ? 'ASC' : 'DESC';
    return this.use((database) => {
      const rows = database
        .prepare<unknown[], EntryRow>(
          `SELECT ${ENTRY_COLUMNS} FROM entries WHERE ${where} ORDER BY ${SORT_COLUMNS[sort]} ${direction} NULLS LAST, id ${direction} LIMIT ?`,
        )
        .all(...values, limit);
      return {
        entries: rows.map(entryFrom),
        total: Number(
          database
            .prepare(`SELECT count(*) FROM entries WHERE ${where}`)
            .pluck()
            .get(...values),
        ),
      };
    });
  }

  update({ id, name, notes }: Params<'update'>): void {
    this.use((database) => {
      const update = database.prepare(
        'UPDATE entries SET name = coalesce(?, name), notes = coalesce(?, notes) WHERE id = ?',
      );
      if (update.run(name ?? null, notes ?? null, id).changes === 0) throw noSuchRun(id);
    });
  }

  /** If one is missing, none is removed. */
  remove(ids: number[]): void {
    this.use((database) => {
      const remove = database.prepare('DELETE FROM entries WHERE id = ?');
      const removeAll = (): void => {
        for (const id of new Set(ids)) if (remove.run(id).changes === 0) throw noSuchRun(id);
      };
      database.transaction(removeAll).immediate();
    });
  }

  /** Opens the file now, so that a long job does not end in finding it unusable. */
  ensureOpen(): void {
    this.database ??= openDatabase(this.path);
  }

  close(): void {
    this.database?.close();
    this.database = null;
  }

  private use<Result>(action: (database: Database.Database) => Result): Result {
    this.database ??= openDatabase(this.path);
    try {
      return action(this.database);
    } catch (error) {
      throw aboutDatabase(
        this.path,
        error instanceof SyntaxError ? Object.assign(error, { code: 'SQLITE_CORRUPT' }) : error,
      );
    }
  }
}
