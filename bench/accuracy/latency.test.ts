import { describe, expect, test } from 'vitest';
import { median } from '../../engine/base/maths';
import { errorOf, latencyTrials, rightlyOrdered } from './latency';
import { LOGGED_GOGC } from './latency-recording';

const TARGET = 0.25;

/** Where a bound is short of its target, docs/accuracy.md says so, and the bound keeps the figure from getting worse. */
describe.each([
  ['fitted', { simulatedError: 0.45, timesTheGuess: 1, predictedInOrder: 0.9 }],
  ['second', { simulatedError: 0.65, timesTheGuess: 1, predictedInOrder: 0.9 }],
  ['unseen', { simulatedError: TARGET, timesTheGuess: 1.6, predictedInOrder: 0.8 }],
])('p99 on the %s workloads of the player', (set, bounds) => {
  const trials = latencyTrials(set);
  const others = trials.filter(({ gogc }) => gogc !== LOGGED_GOGC);

  test('from a log is within the target, and within its bound against guessing no change', () => {
    const [predicted, unchanged] = ['predicted', 'unchanged'].map((key) =>
      median(others.map((each) => errorOf(each, key))),
    );
    expect(predicted).toBeLessThan(Math.min(TARGET, unchanged * bounds.timesTheGuess));
  });

  test('is within its range nine times in ten', () => {
    const held = others.filter(({ real, range }) => real >= range[0] && real <= range[1]);
    expect(held.length / others.length).toBeGreaterThanOrEqual(0.9);
  });

  test('from the text alone is no worse than is documented', () => {
    expect(median(trials.map((each) => errorOf(each, 'simulated')))).toBeLessThan(bounds.simulatedError);
  });

  test.each([
    ['simulated', 0.9],
    ['predicted', bounds.predictedInOrder],
  ])('as %s orders two settings rightly in %f of the pairs', (key, least) => {
    const [right, all] = rightlyOrdered(trials, key);
    expect(right / all).toBeGreaterThanOrEqual(least);
  });
});
