import { expect, test } from 'vitest';
import { parseWorkload } from '../../../engine/workload/parse';
import { WorkloadDocument } from './workload-document';

const TEXT =
  '# mine\nphases:\n  - duration: 1s # short\n    allocations:\n      - { rate: 1MiB/s, size: 64B }\n';
const SIZE = ['phases', 0, 'allocations', 0, 'size'];

test('a field changes its own value, and keeps the comments and the layout', () => {
  const text = WorkloadDocument.of(TEXT).withField(SIZE, '{ min: 8, max: 99 }');
  expect(text).toBe(TEXT.replace('64B', '{ min: 8, max: 99 }'));
  expect(WorkloadDocument.of(text).field(SIZE)).toBe('{ min: 8, max: 99 }');
});

test('a name stays text, and a half-typed value leaves the document readable', () => {
  expect(parseWorkload(WorkloadDocument.of(TEXT).withField(['name'], 'a: [b] # c')).name).toBe('a: [b] # c');
  for (const typed of ['{ min: 8', '*a', '# x', 'a: b', '- 1'])
    expect(WorkloadDocument.of(WorkloadDocument.of(TEXT).withField(SIZE, typed)), typed).not.toBeNull();
});

test('a change to one use of an alias leaves the others alone', () => {
  const aliased = 'phases:\n  - &p { duration: 1s }\n  - *p\n';
  const { phases } = parseWorkload(WorkloadDocument.of(aliased).withField(['phases', 1, 'duration'], '2s'));
  expect(phases.map(({ duration }) => duration)).toEqual([1, 2]);
});
