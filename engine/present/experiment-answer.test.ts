import { describe, expect, test } from 'vitest';
import { MiB } from '../base/units';
import { planExperiment } from '../experiment/arms';
import { judge } from '../experiment/judge';
import { newDesign } from '../run/experiment';
import { ALL_UNKNOWN } from '../run/summary';
import { steady } from '../testing';
import { curveCharts } from './charts/experiment-charts';
import { answerOf, findingsOfExperiment, nextStepsOf } from './experiment-answer';
import { keyOf, planText, provenanceOf } from './experiment-method';
import { armsTable, figuresTable } from './experiment-tables';

const subject = (name) => ({ name, workload: steady({ top: { name } }), basis: null, settings: {} });
const TWO = [subject('w'), subject('shop')];
const COMMAND = { on: 'command' };
const DEAD = { outcome: 'out-of-memory' };
const USUAL = {
  ...ALL_UNKNOWN,
  cycles: 10,
  wallSeconds: 1,
  gcCpuSeconds: 1,
  allocatedBytes: 1000 * MiB,
  peakHeapBytes: 40 * MiB,
  peakRssBytes: 50 * MiB,
  maxPauseSeconds: 0.001,
};

/** An experiment whose arms came out so. A figure is the same in each run, or a list with a value for each. */
function judged(design, results, rest = {}) {
  const experiment = planExperiment(
    newDesign({ subjects: [TWO[0]], vary: { gogc: [100, 400] }, repeats: 4, ...design }),
  );
  experiment.arms.forEach((arm, index) => {
    const { outcome = 'done', made = experiment.design.repeats, model, ...figures } = results[index] ?? {};
    const own = (repeat) => Object.entries(figures).map(([key, value]) => [key, value?.[repeat] ?? value]);
    arm.model = model ? { ...USUAL, ...model } : null;
    arm.runs = Array.from({ length: made }, (_, repeat) => ({
      repeat,
      outcome,
      summary: { ...USUAL, ...Object.fromEntries(own(repeat)) },
    }));
  });
  return judge({ ...experiment, ...rest });
}

const answer = (...given) => answerOf(judged(...given).arms);

test('among several workloads, each sentence names its own once', () => {
  expect(answer({ subjects: TWO }, [{}, { gcCpuSeconds: 0.5 }, {}, DEAD])).toEqual([
    'On w, against GOGC=100, GOGC=400 has 50% less GC CPU.',
    'On shop, GOGC=400 ran out of memory, and only GOGC=100 finished.',
  ]);
  expect(answer({ subjects: TWO, vary: { gogc: [1, 2, 3, 4] } }, Array(4).fill(DEAD))[0]).toBe(
    'On w, 4 arms ran out of memory, so nothing can be compared.',
  );
  expect(answer({ subjects: TWO, vary: { gogc: [100, 100] } }, [])[1]).toBe(
    'On shop, no difference was shown between arm 3 and arm 4.',
  );
});
