import { describe, expect, test } from 'vitest';
import { MiB } from '../../base/units';
import { expectNear } from '../../testing';
import { every, seriesRun, UNNAMED_SETTINGS } from '../../testing/metrics';
import { workOut } from './stretches';

function inferredFrom(service, times = every(1, 600, 640)) {
  const { metrics } = seriesRun({ ...service, ...UNNAMED_SETTINGS }, times);
  return workOut(metrics, { gogc: null, gomemlimit: null, collector: 'go1.26' });
}

describe('GOGC that the metrics do not give', () => {
  test.each([30, 50, 80, 100, 150, 200, 400])('is %i by the goals and the lows', (gogc) => {
    const { inferredGogc, stretches } = inferredFrom({ gogc, rate: 47 * MiB });
    expect(inferredGogc).toBe(gogc);
    expectNear(stretches[0].markedBytes, 100 * MiB, 0.02);
  });

  test('is not taken too low from samples that keep step with the cycles', () => {
    const times = every(1, 600, 640).map((seconds) => seconds + 0.9);
    expect(inferredFrom({ gogc: 200, rate: 184 * MiB }, times).inferredGogc).toBe(200);
  });

  test('is not taken too high from a heap that is far under the heap minimum', () => {
    const { inferredGogc } = inferredFrom({ live: MiB / 4, goal: 4 * MiB, rate: 1.3 * MiB });
    expect(inferredGogc).toBe(100);
  });
});
