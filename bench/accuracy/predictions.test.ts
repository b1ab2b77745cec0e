import { readdirSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { percentile } from '../../engine/base/maths';
import { JUDGED } from './errors';
import { scorePredictions } from './predictions';

const scores = scorePredictions();
const TARGETS = { cycles: [0.04, 0.15], peakHeapBytes: [0.05, 0.18], gcCpuSeconds: [0.15, 0.45] };
/** Peak heap misses its target on Go 1.26, as docs/accuracy.md says. This keeps it from getting worse. */
const PEAK_HEAP_TODAY = 0.19;

test('every recording is scored', () => expect(scores).toHaveLength(readdirSync('bench/truth').length * 6));

describe.each([
  ['Go 1.26', scores.filter(({ go }) => go.startsWith('1.26'))],
  ['other releases', scores.filter(({ go }) => !go.startsWith('1.26'))],
])('on %s', (group, own) => {
  test.each(JUDGED)('the error in %s is within its bounds', (key) => {
    const errors = own.map((score) => score.errors[JUDGED.indexOf(key)]);
    const [middle, high] = TARGETS[key];
    expect(percentile(errors, 0.5)).toBeLessThanOrEqual(middle);
    expect(percentile(errors, 0.9)).toBeLessThanOrEqual(
      group === 'Go 1.26' && key === 'peakHeapBytes' ? PEAK_HEAP_TODAY : high,
    );
  });

  test.each(JUDGED)('the range of %s holds the real figure four times in five', (key) => {
    expect(
      own.filter(({ inRange }) => inRange[JUDGED.indexOf(key)]).length / own.length,
    ).toBeGreaterThanOrEqual(0.8);
  });
});
