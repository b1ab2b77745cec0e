import Database from 'better-sqlite3';
import { copyFileSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { packRun, unpackRun } from '../../engine/run/pack';
import { runSchema, sweepSchema } from '../../engine/run/schema';
import { simulate } from '../../engine/simulate/simulate';
import { flow, objects, workload } from '../../engine/testing';
import { scratchFolder } from '../testing';
import { openDatabase } from './database';
import { MIGRATIONS } from './migrations';
import { Store } from './store';

const TEXT = workload([{ rate: '20MiB/s', size: { min: 16, max: 900 }, lifetime: '50ms' }], {
  duration: '1s',
});
const sample = (name, settings = {}) => packRun({ ...flow(TEXT, settings), name });
const newPath = () => join(scratchFolder(), 'deep', 'lab.db');

function filledFile(change = '') {
  const store = new Store(newPath());
  store.save([sample('kept')]);
  store.close();
  new Database(store.path).exec(change).close();
  return store.path;
}

test('a stored run survives a restart whole, and can be run again', () => {
  const first = new Store(newPath());
  const [saved] = first.save([packRun(objects(TEXT, { gogc: 50 }, 7))]);
  first.close();
  const run = unpackRun(new Store(first.path).open(saved.id));
  expect(run).toEqual(unpackRun(saved));
  expect(
    simulate(run.workload, { settings: run.settings, seed: run.seed, engine: run.engine }).cycles,
  ).toEqual(run.cycles);
  expect(run.engineVersion).toBe(1);
});

test('the history searches, sorts, renames, annotates and deletes, and text stays text', () => {
  const store = new Store(newPath());
  store.save([
    sample('beta', { gogc: 400 }),
    sample("100% a_b'; DROP TABLE entries; --"),
    sample('Alpha', { gogc: 25 }),
  ]);
  const ids = (query) => store.list(query).entries.map(({ id }) => id);
  expect([
    ids({}),
    ids({ sort: 'name', ascending: true }),
    ids({ sort: 'cycles' }),
    ids({ limit: 1 }),
  ]).toEqual([[3, 2, 1], [2, 3, 1], [3, 2, 1], [3]]);
  expect(
    ['%', '_', "';", 'ALPHA', 'gogc=400 beta', '#2', 'nothing'].map((search) => ids({ search })),
  ).toEqual([[2], [2], [2], [3], [1], [2], []]);
  store.update({ id: 1, name: 'renamed', notes: 'after the deploy' });
  expect([ids({ search: 'deploy' }), store.open(1).name]).toEqual([[1], 'renamed']);
  expect(() => store.remove([3, 9])).toThrow('there is no run 9');
  store.remove([3]);
  expect([ids({}), store.save([sample('next')])[0].id]).toEqual([[2, 1], 4]);
});

test('runs that are saved together are saved all or not at all', () => {
  const store = new Store(newPath());
  expect(() => store.save([sample('good'), { ...sample('bad'), name: null }])).toThrow();
  expect(store.list({}).total).toBe(0);
});

test.each([
  ['a full disk', 'max_page_count = 1', /disk is full, so nothing was saved/],
  ['a read-only disk', 'query_only = ON', /read-only, so nothing was saved/],
])('%s says what to do, and what was stored is still there', (_, pragma, message) => {
  const store = new Store(filledFile());
  store.ensureOpen();
  store.database.pragma(pragma);
  expect(() => store.save([sample('more')])).toThrow(message);
  expect(store.list({}).entries.map(({ name }) => name)).toEqual(['kept']);
});

describe('a file that cannot be used is left untouched', () => {
  const overwritten = (from) => () => {
    const path = filledFile();
    writeFileSync(path, readFileSync(path).fill('x', from));
    return path;
  };
  test.each([
    ['from a newer version', () => filledFile('PRAGMA user_version = 99'), /newer GC Lab.*upgrade/],
    ["another program's", () => filledFile('PRAGMA application_id = 7'), /another program's/],
    ['not a database', overwritten(0), /damaged.*move it aside/],
    ['corrupt', overwritten(4096), /damaged.*move it aside/],
  ])('%s', (_, make, message) => {
    const path = make();
    const before = readFileSync(path);
    expect(() => new Store(path).save([sample('more')])).toThrow(message);
    expect(readFileSync(path).equals(before)).toBe(true);
  });
});

describe('migrations', () => {
  test('one keeps a backup, and one that fails changes nothing', () => {
    const path = filledFile();
    const before = readFileSync(path);
    expect(() => openDatabase(path, [...MIGRATIONS, 'ALTER TABLE entries ADD tag TEXT; nonsense'])).toThrow();
    expect(readFileSync(path).equals(before)).toBe(true);
    const database = openDatabase(path, [...MIGRATIONS, 'ALTER TABLE entries ADD tag TEXT']);
    expect(database.prepare('SELECT name, tag FROM entries').all()).toEqual([{ name: 'kept', tag: null }]);
    expect(readFileSync(`${path}.v${MIGRATIONS.length}.backup`).equals(before)).toBe(true);
  });

  test('each version has a fixture', () => {
    expect(readdirSync('main/store/fixtures')).toEqual(MIGRATIONS.map((_, index) => `v${index + 1}.db`));
  });

  test.each(readdirSync('main/store/fixtures'))('%s opens whole', (name) => {
    const path = join(scratchFolder(), name);
    copyFileSync(`main/store/fixtures/${name}`, path);
    const store = new Store(path);
    const items = store.list({ ascending: true }).entries.map(({ id }) => store.open(id));
    const opened = items.map((item) =>
      item.kind === 'sweep' ? sweepSchema.parse(item) : runSchema.parse(unpackRun(item)),
    );
    // The export of the same version was written from this database.
    expect(opened).toMatchObject(
      JSON.parse(readFileSync(`main/report/fixtures/${name.replace('.db', '.json')}`, 'utf8')).runs,
    );
  });
});
