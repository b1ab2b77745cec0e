import Database from 'better-sqlite3';
import { copyFileSync, mkdirSync, renameSync } from 'node:fs';
import { dirname } from 'node:path';
import { InputError, messageOf } from '../../engine/errors';
import { aboutFile, codeOf } from '../files';
import { APPLICATION_ID, MIGRATIONS } from './migrations';

/** Another program's save is waited for this long. */
const BUSY_TIMEOUT_MS = 30_000;
const ANOTHER = 'or name another database with --db or GCLAB_DB';
const DAMAGED = `the database is damaged, or is not a database. It has been left untouched: restore a backup or move it aside, ${ANOTHER}`;

const CURES: [code: string, cure: string][] = [
  ['SQLITE_NOTADB', DAMAGED],
  ['SQLITE_CORRUPT', DAMAGED],
  ['SQLITE_FULL', `the disk is full, so nothing was saved. Free some space, ${ANOTHER}`],
  ['SQLITE_IOERR', `the disk failed or is full, so nothing was saved. Free some space, ${ANOTHER}`],
  [
    'SQLITE_READONLY',
    `the database is read-only, so nothing was saved. Make it and its folder writable, ${ANOTHER}`,
  ],
  [
    'SQLITE_CANTOPEN',
    `the database cannot be opened. Check that it is a file in a writable folder, ${ANOTHER}`,
  ],
  ['SQLITE_BUSY', 'another program has kept the database locked; close it and try again'],
];

/** SQLite's error as a message that says what to do. */
export function aboutDatabase(path: string, error: unknown): unknown {
  const code = codeOf(error);
  if (!code.startsWith('SQLITE_')) return aboutFile(path, error);
  return new InputError(
    `${path}: ${CURES.find(([start]) => code.startsWith(start))?.[1] ?? `${messageOf(error)}; ${DAMAGED}`}`,
  );
}

function versionOf(database: Database.Database, latest: number): number {
  const read = (pragma: string): number => Number(database.pragma(pragma, { simple: true }));
  const version = read('user_version');
  const isBlank = version === 0 && database.prepare('SELECT 1 FROM sqlite_schema').get() === undefined;
  if (!isBlank && read('application_id') !== APPLICATION_ID) {
    throw new InputError(
      `this is another program's database. It has been left untouched: move it aside, ${ANOTHER}`,
    );
  }
  if (version > latest) {
    throw new InputError(
      `a newer GC Lab wrote this database (version ${version}; this one reads up to ${latest}). It has been left untouched: upgrade GC Lab, ${ANOTHER}`,
    );
  }
  return version;
}

function migrate(database: Database.Database, migrations: readonly string[]): void {
  // Another process may have migrated while this one waited for the lock.
  const version = versionOf(database, migrations.length);
  if (version === migrations.length) return;
  if (version > 0) {
    // The lock keeps writers out and nothing is changed yet, so the file is a consistent copy.
    const backup = `${database.name}.v${version}.backup`;
    copyFileSync(database.name, `${backup}.part`);
    renameSync(`${backup}.part`, backup);
  }
  for (const step of migrations.slice(version)) database.exec(step);
  database.pragma(`application_id = ${APPLICATION_ID}`);
  database.pragma(`user_version = ${migrations.length}`);
}

/** It keeps SQLite's rollback journal: one file, which also opens on a read-only or a network disk. */
export function openDatabase(path: string, migrations = MIGRATIONS): Database.Database {
  let database: Database.Database | undefined;
  try {
    mkdirSync(dirname(path), { recursive: true });
    const opened = (database = new Database(path, { timeout: BUSY_TIMEOUT_MS }));
    const version = opened.transaction(() => versionOf(opened, migrations.length))();
    if (version < migrations.length) opened.transaction(() => migrate(opened, migrations)).immediate();
    opened.pragma('foreign_keys = ON');
    return opened;
  } catch (error) {
    database?.close();
    throw aboutDatabase(path, error);
  }
}
