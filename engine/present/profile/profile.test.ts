import { expect, test } from 'vitest';
import { savingsModel } from '../../advise/savings-model';
import { MiB } from '../../base/units';
import { allocatedBetween, smallEnoughToStore } from '../../evidence/profile/combine';
import { StackTable } from '../../evidence/profile/stack-table';
import { fittedSubject, fitWorkload } from '../../predict/from-run';
import { expectNear } from '../../testing';
import { seriesRun } from '../../testing/metrics';
import { flameBoxes, flameSvg, flameTree, shortName } from './flame';
import { chosenRows } from './functions';
import { ProfileView } from './view';

function profileOf(stacks, kind = 'heap') {
  const table = new StackTable();
  for (const [path, values] of Object.entries(stacks))
    table.add(
      path.split(';').map((name) => table.placeOf(name)),
      values,
    );
  return { name: kind, kind, durationSeconds: 30, ...table.finish() };
}

const heap = profileOf({
  'main;walk;walk;decode': [600 * MiB, 1e6, 0, 0],
  'main;walk': [200 * MiB, 1e6, 0, 0],
  'main;index': [0, 0, 50 * MiB, 1e6],
  'main;cache': [0, 0, 50 * MiB, 50],
});
const rowOf = (view, name) => view.rows.find((row) => row.name === name);

test('a recursive function counts once, and a search narrows the rows', () => {
  const view = new ProfileView(heap, null, null);
  expect([rowOf(view, 'walk').flat.allocatedBytes, rowOf(view, 'walk').cumulative.allocatedBytes]).toEqual([
    200 * MiB,
    800 * MiB,
  ]);
  expect(
    chosenRows(view.rows, { measure: 'allocatedBytes', basis: 'flat', search: 'DE' }).map(({ name }) => name),
  ).toEqual(['decode', 'index']);
});

test('halving garbage saves CPU, halving pointers saves both, and halving buffers costs CPU', () => {
  const run = seriesRun();
  const view = new ProfileView(heap, null, savingsModel(fittedSubject(run, fitWorkload(run))));
  const [decode, index, cache] = ['decode', 'index', 'cache'].map((name) =>
    view.savingOf(rowOf(view, name).flat),
  );
  const now = view.model.gcCpuShares[0][0];
  expectNear(decode.gcCpuShare / now, 0.375, 0.1);
  expect(Math.abs(decode.rssBytes)).toBeLessThan(5 * MiB);
  expectNear(index.rssBytes, 50 * MiB, 0.15);
  expect([index.gcCpuShare > 0, cache.gcCpuShare < 0]).toEqual([true, true]);
});

test('a difference has signs, and its falls have a width', () => {
  const base = profileOf({ 'main;walk': [300 * MiB, 1e6, 0, 0], 'main;gone': [100 * MiB, 1, 0, 0] });
  const view = new ProfileView(heap, base, null);
  expect(['decode', 'walk'].map((name) => view.describe('allocatedBytes', rowOf(view, name).flat))).toEqual([
    '+600 MiB (+150%)',
    '−100 MiB (−25%)',
  ]);
  expect(
    flameBoxes(flameTree(view.profile, 'allocatedBytes')).find(({ node }) => node.name === 'gone').width,
  ).toBe(1 / 8);
});

test('a zoomed graph has the callers above, and its names stay text', () => {
  const root = flameTree(profileOf({ 'a;<script>;c': [3, 1, 0, 0], 'a;d': [1, 1, 0, 0] }), 'allocatedBytes');
  const focus = flameBoxes(root).find(({ node }) => node.name === '<script>').node;
  expect(flameBoxes(focus).map(({ node, width, isAbove }) => [node.name, width, isAbove])).toEqual([
    ['all', 1, true],
    ['a', 1, true],
    ['<script>', 1, false],
    ['c', 1, false],
  ]);
  expect(
    flameSvg(root, { measure: 'allocatedBytes', isDifference: false }, () => '', 900).text,
  ).not.toContain('<script>');
  expect(shortName('a.org/b/c.F[go.shape.*d.org/e.T]')).toBe('c.F[go.shape.*d.org/e.T]');
});

test("a CPU profile tells the collector's work from the allocator's, and who pays the assists", () => {
  const stacks = {
    'main.f;runtime.makeslice;runtime.mallocgc;runtime.gcAssistAlloc;runtime.scanobject': [3],
    'main.g;runtime.newobject;runtime.mallocgc': [4],
    'main.g;runtime.mallocgc;runtime.(*sweepLocked).sweep': [1],
    'runtime.gcBgMarkWorker;runtime.gcDrainMarkWorkerIdle;runtime.gcDrain': [2],
    'main.g': [10],
  };
  const { cpu } = new ProfileView(profileOf(stacks, 'cpu'), null, null);
  expect(cpu).toMatchObject({
    collectorSeconds: 6,
    parts: { assist: 3, allocator: 4, sweep: 1, idle: 2, program: 10 },
  });
  expect(cpu.payers.map(Object.values)).toEqual([
    ['main.f', 3, 0],
    ['main.g', 0, 4],
  ]);
  expect(
    new ProfileView(profileOf({ 'runtime.gcBgMarkWorker': [1] }, 'cpu'), null, null).cpu.parts.idle,
  ).toBeNull();
});

test('two profiles of a process leave its start-up out, and a stored one keeps exact totals', () => {
  const [first, last] = [10, 25].map((made) =>
    profileOf({ load: [100, 1, 100, 1], serve: [made, made, 0, 0] }),
  );
  expect(allocatedBetween(first, last, 5).stacks.map(({ values }) => values)).toEqual([
    [0, 0, 100, 1],
    [15, 15, 0, 0],
  ]);
  expect(allocatedBetween(last, last, 5)).toBeNull();
  const wide = profileOf(
    Object.fromEntries(
      Array.from({ length: 4000 }, (_, index) => [`caller${index};leaf`, [index + 1, 1, 0, 0]]),
    ),
  );
  const stored = smallEnoughToStore(wide);
  expect([stored.stacks.length, new ProfileView(stored, null, null).totals.allocatedBytes]).toEqual([
    3001,
    2000 * 4001,
  ]);
});
