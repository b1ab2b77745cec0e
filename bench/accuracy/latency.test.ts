import { describe, expect, test } from 'vitest';
import { median } from '../../engine/base/maths';
import { errorOf, latencyTrials, rightlyOrdered } from './latency';
import { LOGGED_GOGC } from './latency-recording';

const TARGET = 0.25;

/** Simulation from the text alone misses the target, as docs/accuracy.md says. Its bounds keep it from getting worse. */
describe.each([
  ['fitted', 0.45],
  ['unseen', 0.65],
])('p99 on the %s workloads of the player', (set, simulatedBound) => {
  const trials = latencyTrials(set);

  test('from a log is within the target, and better than guessing no change', () => {
    const others = trials.filter(({ gogc }) => gogc !== LOGGED_GOGC);
    const [predicted, unchanged] = ['predicted', 'unchanged'].map((key) =>
      median(others.map((each) => errorOf(each, key))),
    );
    expect(predicted).toBeLessThan(Math.min(TARGET, unchanged));
  });

  test('from the text alone is no worse than is documented', () => {
    expect(median(trials.map((each) => errorOf(each, 'simulated')))).toBeLessThan(simulatedBound);
  });

  test.each(['simulated', 'predicted'])('as %s orders two settings rightly nine times in ten', (key) => {
    const [right, all] = rightlyOrdered(trials, key);
    expect(right / all).toBeGreaterThanOrEqual(0.9);
  });
});
