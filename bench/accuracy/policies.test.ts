import { expect, test } from 'vitest';
import { median } from '../../engine/base/maths';
import { flow, workload } from '../../engine/testing';
import { GUESSES, PUBLISHED_PAUSES, usualPause } from './old-modes';
import { policyPairs } from './policies';

test("each policy's cycles and peak heap are within 10% of real Go's, at the median", () => {
  const byArm = Map.groupBy(policyPairs(), ({ real }) => real.arm);
  expect(byArm.size).toBe(7);
  for (const [arm, pairs] of byArm)
    for (const figure of [0, 1])
      expect(median(pairs.map(({ errors }) => errors[figure])), arm).toBeLessThan(0.1);
});

test.each(PUBLISHED_PAUSES)("the pause of %s is within twice the keynote's", (collector, least, most) => {
  const pause = usualPause(collector, GUESSES[0]);
  expect([pause > least / 2, pause < most * 2]).toEqual([true, true]);
});

test('waking threads slows only a busy program on several Ps, and the more the more Ps it has', () => {
  const lostInCycle = (gomaxprocs, cpuLoad) => {
    const [free, charged] = [{ wakeNs: 0, signalNs: 0 }, {}].map(
      (costs) =>
        flow(workload([{ rate: '500MiB/s', size: 128 }], { duration: '1s', cpuLoad }, { gomaxprocs, costs }))
          .summary,
    );
    return (charged.wallSeconds - free.wallSeconds) / charged.cycles;
  };
  expect([lostInCycle(1, 1), lostInCycle(4, 0.5)]).toEqual([0, 0]);
  expect(lostInCycle(2, 1)).toBeCloseTo(122e-6, 5);
  expect(lostInCycle(32, 1)).toBeGreaterThan(3 * lostInCycle(2, 1));
});
