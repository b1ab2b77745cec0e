import { expect, test } from 'vitest';
import { percentile } from '../../engine/maths';
import { scorePredictions } from './predictions';

test('predictions meet the targets on the five programs that they were set for', () => {
  const scores = scorePredictions().filter(({ go }) => !go.startsWith('1.26'));
  const targets = [
    [0.04, 0.15],
    [0.05, 0.18],
    [0.15, 0.45],
  ];
  expect(scores).toHaveLength(30);
  targets.forEach(([median, p90], figure) => {
    const errors = scores.map((score) => score.errors[figure]);
    expect(percentile(errors, 0.5)).toBeLessThanOrEqual(median);
    expect(percentile(errors, 0.9)).toBeLessThanOrEqual(p90);
  });
});
