import { beforeEach, expect, test } from 'vitest';
import { recordStep, travel, useUndo } from './undo';

let value;
function change(to, group?) {
  const from = value;
  value = to;
  recordStep({ label: to, group, undo: () => void (value = from), redo: () => void (value = to) });
}

beforeEach(() => {
  value = '';
  useUndo.setState(useUndo.getInitialState());
});

test('typing in one field is one step, and a new step ends what could be redone', async () => {
  change('a', 'name');
  change('ab', 'name');
  change('abc', 'rate');
  await Promise.all([travel('undo'), travel('undo')]);
  expect(value).toBe('');
  await travel('redo');
  expect(value).toBe('ab');
  change('abd', 'name');
  expect(await travel('redo')).toBeUndefined();
  await travel('undo');
  expect(value).toBe('ab');
});

test('a step that fails does not bar those before it', async () => {
  change('a');
  recordStep({ label: 'broken', undo: () => Promise.reject(new Error('gone')), redo: () => undefined });
  await expect(travel('undo')).rejects.toThrow('gone');
  await travel('undo');
  expect(value).toBe('');
});
