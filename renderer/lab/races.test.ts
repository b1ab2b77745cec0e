import { afterEach, beforeEach, describe, expect, test, vi } from 'vitest';
import { parseGctrace } from '../../engine/evidence/gctrace/log-reader';
import { packRun } from '../../engine/run/pack';
import { flow, truthLog, workload } from '../../engine/testing';
import { useShell } from '../shell/shell';
import { changeSettings, checkAgainstGo, openRun, openSubject, recordProgram, runAndStore } from './actions';
import { refit } from './fitting';
import { preview, stopPreviews } from './previews';
import { useLab } from './state';

/** Calls to the lab that the test answers, in whatever order it likes. */
const calls = vi.hoisted(() => []);
vi.mock('../carrier/client', () => ({
  bridge: {},
  wasCancelled: (error) => error.message === 'cancelled',
  call: (method, params, { signal } = {}) =>
    new Promise((resolve, reject) => {
      calls.push({ method, params, signal, resolve, reject });
      signal?.addEventListener('abort', () => reject(new Error('cancelled')));
    }),
}));

const simulated = flow(workload([]));
const named = (name, id = null) => packRun({ ...simulated, name, id });
const program = (name) => ({ name, workload: name, basis: null, settings: {} });
const logNamed = (name, id) => ({ ...parseGctrace(truthLog('tsc/gogc-100'), name).runs[0], id });
const fitOf = (name) => ({ siteNames: [], subject: program(name) });
const shown = () => useLab.getState().run?.name;
const settle = () => vi.advanceTimersByTimeAsync(0);

async function answer(index, result) {
  calls[index][result instanceof Error ? 'reject' : 'resolve'](result);
  await settle();
}

beforeEach(() => {
  vi.useFakeTimers();
  useLab.setState(useLab.getInitialState());
});

afterEach(async () => {
  stopPreviews();
  for (const { reject } of calls.splice(0)) reject(new Error('cancelled'));
  await settle();
  vi.useRealTimers();
});

describe('previews', () => {
  test('requests during one become a single next one, and the overtaken one is still drawn', async () => {
    for (const name of ['a', 'b', 'c']) preview(program(name));
    await answer(0, named('a'));
    expect([shown(), calls.map(({ params }) => params.subject.name)]).toEqual(['a', ['a', 'c']]);
    await answer(1, named('c'));
    expect([shown(), calls.length]).toEqual(['c', 2]);
  });

  test('a slow one is cancelled only for a newer one, and that is no fault', async () => {
    preview(program('slow'));
    await vi.advanceTimersByTimeAsync(5000);
    expect(calls[0].signal.aborted).toBe(false);
    preview(program('newer'));
    await vi.advanceTimersByTimeAsync(1);
    expect([calls[0].signal.aborted, calls[1].signal.aborted, useLab.getState().fault]).toEqual([
      true,
      false,
      null,
    ]);
  });

  test("only the newest request's failure is shown", async () => {
    preview(program('half typed'));
    preview(program('wrong'));
    await answer(0, new Error('first'));
    expect(useLab.getState().fault).toBeNull();
    await answer(1, new Error('second'));
    expect(useLab.getState().fault).toBe('second');
  });

  test('a late one does not replace a run that was opened meanwhile', async () => {
    preview(program('late'));
    openRun({ ...simulated, name: 'opened', id: 1 });
    await answer(0, named('late'));
    expect(shown()).toBe('opened');
  });

  test('a late one of another program is not drawn over a log, even once a slider has moved', async () => {
    preview(program('late'));
    openRun(logNamed('log', 1));
    await answer(1, fitOf('log'));
    changeSettings({ gogc: 200 });
    await answer(0, named('late'));
    expect(shown()).toBe('log');
  });
});

describe('fits', () => {
  test.each([fitOf('first'), new Error('no timestamps')])(
    'a late answer for another log is dropped (%#)',
    async (late) => {
      openRun(logNamed('first', 1));
      openRun(logNamed('second', 2));
      await answer(1, fitOf('second'));
      await answer(0, late);
      expect(useLab.getState()).toMatchObject({ subject: { name: 'second' }, fault: null });
    },
  );

  test('a slider that moves during a refit keeps its place, and is drawn again from the new fit', async () => {
    openRun(logNamed('log', 1));
    await answer(0, fitOf('log'));
    refit({ recorded: { gogc: 50 } });
    changeSettings({ gogc: 300 });
    await answer(1, fitOf('refitted'));
    expect(useLab.getState().subject).toMatchObject({ name: 'refitted', settings: { gogc: 300 } });
    await answer(2, named('old fit'));
    expect(calls[3].params.subject).toMatchObject({ name: 'refitted', settings: { gogc: 300 } });
  });

  test('a refit that fails goes back to what was fitted', async () => {
    openRun(logNamed('log', 1));
    await answer(0, fitOf('log'));
    refit({ recorded: { gogc: 50 } });
    await answer(1, new Error('bad'));
    expect([useLab.getState().log.recorded, useShell.getState().notices.at(-1).text]).toEqual([{}, 'bad']);
  });
});

test.each([
  ['a stored run', runAndStore, named('slow', 5)],
  [
    'a measurement',
    checkAgainstGo,
    { measured: named('slow', 5), simulated: named('model', 6), warnings: [] },
  ],
])('%s takes the screen only if the user has not moved on', async (_, start, result) => {
  useLab.setState({ subject: program('slow') });
  void start();
  preview(program('next'));
  await answer(1, named('next'));
  await answer(0, result);
  expect(shown()).toBe('next');
  void start();
  await answer(2, result);
  expect(shown()).toBe('slow');
});

test("a recording that ends off screen leaves the user's work alone", async () => {
  void recordProgram({ command: ['server'], settings: {} });
  openSubject(program('other'));
  await answer(1, named('other'));
  await answer(0, { runs: [packRun(logNamed('server', 3))], status: 0, warnings: [] });
  expect([shown(), useLab.getState().output]).toEqual(['other', null]);
});
