import fc from 'fast-check';
import { expect, test } from 'vitest';
import { percentile, selectPercentile } from './maths';

test('selection finds the percentile that a sort does, among repeats too', () => {
  fc.assert(
    fc.property(fc.array(fc.nat(20), { size: 'medium' }), fc.nat(100), (values, percent) => {
      expect(selectPercentile(Float64Array.from(values), percent / 100)).toBe(
        percentile(values, percent / 100),
      );
    }),
  );
});
