import { describe, expect, test } from 'vitest';
import { flow, workload } from '../testing';
import { checkCycles, packRun, unpackRun } from './pack';
import { readStored } from './stored';
import { FORMAT_VERSION, upgrade } from './upgrade';

const run = flow(workload([{ rate: '20MiB/s', size: 256 }], { duration: '1s' }));

/** The run as a release with only these columns would have packed it. */
function packedAs(columns) {
  const { cycleColumns, cycleRows, ...rest } = packRun(run);
  const doubles = new Float64Array(cycleRows.buffer);
  const rows = run.cycles.flatMap((_, row) =>
    columns.map((name) => doubles[row * cycleColumns.length + cycleColumns.indexOf(name)]),
  );
  return { ...rest, cycleColumns: columns, cycleRows: new Uint8Array(Float64Array.from(rows).buffer) };
}

describe('packed cycles', () => {
  const { cycleColumns: all } = packRun(run);

  test('are read by name, in any order', () => expect(unpackRun(packedAs(all.toReversed()))).toEqual(run));

  test('have a column that came later as unknown', () => {
    const older = packedAs(all.filter((name) => name !== 'memoryBytes'));
    expect(unpackRun(older).cycles).toEqual(run.cycles.map((cycle) => ({ ...cycle, memoryBytes: null })));
  });

  test.each([
    [all.filter((name) => name !== 'heapEndBytes'), 'lack the column "heapEndBytes"'],
    [[...all, 'n'], 'the column "n" twice'],
    [[...all, 'mood'], 'a column "mood" that this GC Lab does not know'],
  ])('are refused for a wrong column (%#)', (columns, message) =>
    expect(() => checkCycles(packedAs(columns))).toThrow(message),
  );

  test.each([
    ['trigger', 9],
    ['heapEndBytes', NaN],
    ['liveBytes', -1],
  ])('are refused with %s at %d', (name, value) => {
    const packed = packRun(run);
    new Float64Array(packed.cycleRows.buffer)[all.length + all.indexOf(name)] = value;
    expect(() => checkCycles(packed)).toThrow(`row 2 of its cycles has ${value} as "${name}"`);
  });
});

test('an exported cycle without a field that came later has it as unknown', () => {
  const older = JSON.parse(
    JSON.stringify(run, (key, value) => (key === 'limiterSeconds' ? undefined : value)),
  );
  expect(unpackRun(readStored(older, FORMAT_VERSION)).cycles[0].limiterSeconds).toBeNull();
});

test('upgraders run in order from the version written, on each part wherever it stands', () => {
  const steps = [1, 2].map((step) => ({
    settings: (part) => (part.steps = [...(part.steps ?? []), step]),
    summary: (part) => (part.last = step),
  }));
  const point = (summary) => ({ settings: {}, summary });
  const sweep = {
    subject: { settings: {}, basis: { recorded: {} } },
    today: point({}),
    points: [point({}), point(null)],
  };
  upgrade(sweep, 1, steps);
  const upgraded = (summary) => ({ settings: { steps: [1, 2] }, summary });
  expect(sweep).toEqual({
    subject: { settings: {}, basis: { recorded: { steps: [1, 2] } } },
    today: upgraded({ last: 2 }),
    points: [upgraded({ last: 2 }), upgraded(null)],
  });
  const entry = point({});
  upgrade(entry, 2, steps);
  expect(entry.settings.steps).toEqual([2]);
  expect(() => upgrade(entry, 4, steps)).toThrow(/newer GC Lab/);
});

test('a run from before a ballast was a setting has the ballast of its workload, and a recording its death', () => {
  const own = flow(workload([{ rate: '20MiB/s', size: 256 }], { duration: '1s' }, { ballast: '8MiB' }));
  const older = (item) =>
    JSON.parse(
      JSON.stringify(item, (key, value) =>
        ['ballast', 'forceGcEvery', 'host', 'death'].includes(key) ? undefined : value,
      ),
    );
  expect(unpackRun(readStored(older(own), 3))).toEqual(own);
  const deaths = [
    'Exited with status 2.',
    'Ended by SIGTERM.',
    "Ended early, for passing the container's size.",
  ].map((notes) => readStored(older({ ...own, kind: 'recorded', notes }), 3).death);
  expect(deaths).toEqual(['failed', null, 'out-of-memory']);
});
