import { describe, test } from 'vitest';
import { COLLECTOR_IDS } from '../run/modes';
import { expectNear, steady } from '../testing';
import { PRESET_TEXTS } from '../workload/presets';
import { simulate } from './simulate';

function expectAgreement(text, settings = {}) {
  const [fluid, real] = ['flow', 'object'].map((engine) => simulate(text, { engine, settings }).summary);
  expectNear(fluid.cycles, real.cycles, 0.05);
  expectNear(fluid.peakHeapBytes, real.peakHeapBytes, 0.05);
  expectNear(fluid.gcCpuSeconds, real.gcCpuSeconds, 0.1);
}

describe('the engines agree within 5% on cycles and peak heap, and 10% on GC CPU', () => {
  test.each([...PRESET_TEXTS])('on %s', (_, text) => expectAgreement(text));
  test.each(COLLECTOR_IDS)('under %s', (collector) =>
    expectAgreement(steady({ live: '16MiB', phase: { duration: '4s' }, top: { goroutines: 3000 } }), {
      collector,
    }),
  );
});
