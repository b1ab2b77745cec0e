import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Random } from '../base/random';
import {
  ALPHA,
  canBeToldApart,
  estimateOf,
  rankTest,
  ratioInterval,
  REPEATS_FOR_A_TEST,
  REPEATS_FOR_AN_INTERVAL,
} from './statistics';

const upTo = (count, from = 1) => Array.from({ length: count }, (_, index) => from + index);

test.each([
  [5, null, null],
  [6, 1, 6],
  [8, 1, 7],
  [10, 2, 9],
  [20, 6, 15],
])('of %i runs, the interval is from the %s to the %s in order', (count, low, high) =>
  expect(estimateOf(upTo(count).reverse())).toEqual({ median: (count + 1) / 2, low, high }),
);

test('the counts of repeats that the messages name are the least that will do', () => {
  expect([REPEATS_FOR_A_TEST - 1, REPEATS_FOR_A_TEST].map((count) => canBeToldApart(count, count))).toEqual([
    false,
    true,
  ]);
  expect(
    [REPEATS_FOR_AN_INTERVAL - 1, REPEATS_FOR_AN_INTERVAL].map((count) => estimateOf(upTo(count)).low),
  ).toEqual([null, 1]);
  expect(estimateOf([])).toEqual({ median: null, low: null, high: null });
});

test('with ties and unequal counts, the test is what trying every split of the runs gives', () => {
  const sample = fc.array(fc.integer({ min: 1, max: 4 }), { minLength: 1, maxLength: 5 });
  const above = (a, b) => a.flatMap((x) => b.map((y) => (Math.sign(x - y) + 1) / 2)).reduce((x, y) => x + y);
  fc.assert(
    fc.property(sample, sample, (first, second) => {
      const all = [...first, ...second];
      const part = (mask, bit) => all.filter((_, index) => ((mask >> index) & 1) === bit);
      const splits = upTo(2 ** all.length, 0).filter((mask) => part(mask, 1).length === first.length);
      const seen = above(first, second) - above(second, first);
      const asFar = splits.filter(
        (mask) =>
          (above(part(mask, 1), part(mask, 0)) - above(part(mask, 0), part(mask, 1)) - seen) * seen >= 0,
      );
      expect(rankTest(first, second)).toBeCloseTo(Math.min(1, (2 * asFar.length) / splits.length), 9);
    }),
  );
});

test('equal arms are told apart under one time in twenty, and the interval leaves out 1 just when they are', () => {
  const random = new Random(1);
  const draw = () => upTo(6).map(() => Math.exp(random.next()));
  const claims = upTo(2000).filter(() => {
    const [before, after] = [draw(), draw()];
    const [low, high] = ratioInterval(before, after);
    expect(low > 1 || high < 1).toBe(rankTest(before, after) <= ALPHA);
    return low > 1 || high < 1;
  });
  expect(claims.length).toBeGreaterThan(50);
  expect(claims.length).toBeLessThan(100);
});
