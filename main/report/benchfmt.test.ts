import { execFileSync, spawnSync } from 'node:child_process';
import { csvParseRows } from 'd3-dsv';
import { expect, test } from 'vitest';
import { Random } from '../../engine/base/random';
import { planExperiment } from '../../engine/experiment/arms';
import { judge } from '../../engine/experiment/judge';
import { estimateText } from '../../engine/present/experiment-tables';
import { newDesign } from '../../engine/run/experiment';
import { FIGURES } from '../../engine/run/figures';
import { ALL_UNKNOWN } from '../../engine/run/summary';
import { steady } from '../../engine/testing';
import { experimentBenchfmt } from './benchfmt';

const hasBenchstat = !spawnSync('benchstat', ['-h']).error;

/** Arms that drift apart through their noise. Cycles are whole, so they have ties. */
function noisyExperiment(repeats) {
  const random = new Random(repeats);
  const experiment = planExperiment(
    newDesign({ name: 'my job/1-2', on: 'command', vary: { gogc: [100, 110, 120, 130, 140, 150] }, repeats }),
  );
  experiment.arms.forEach((arm, index) => {
    const draw = () => 10 + index + 5 * random.next();
    arm.runs = Array.from({ length: repeats }, (_, repeat) => ({
      repeat,
      outcome: 'done',
      host: null,
      summary: { ...ALL_UNKNOWN, gcCpuSeconds: draw(), cycles: Math.round(draw()) },
    }));
  });
  return experiment;
}

test('an arm that died is left out, with a word', () => {
  const experiment = noisyExperiment(1);
  experiment.arms[1].runs[0].outcome = 'out-of-memory';
  expect(experimentBenchfmt(experiment).split('\n').slice(1, 3)).toEqual([
    expect.stringMatching(/^BenchmarkMy_job_1_2\/gogc=100\t1\t[\d.]+ gc-cpu-sec\t\d+ cycles$/),
    '# Left out: BenchmarkMy_job_1_2/gogc=110 ran out of memory.',
  ]);
});

test('workloads that are held against one another are the columns, and their totals are rates', () => {
  const subjects = ['a', 'b'].map((name) => ({
    name,
    workload: steady({ top: { name } }),
    basis: null,
    settings: {},
  }));
  const experiment = planExperiment(newDesign({ subjects, repeats: 1 }));
  for (const arm of experiment.arms)
    arm.runs = [{ repeat: 0, outcome: 'done', summary: { ...ALL_UNKNOWN, gcCpuSeconds: 1, wallSeconds: 4 } }];
  expect(experimentBenchfmt(experiment).split('\n').slice(0, 2)).toEqual([
    '# To hold each against the first, run benchstat -col /workload on this file.',
    'BenchmarkA_and_b/workload=a\t1\t0.25 gc-cpu-sec/sec\t4 wall-sec',
  ]);
});

test.skipIf(!hasBenchstat && !process.env.REQUIRE_BENCHSTAT).each([3, 4, 5, 6, 7, 8, 9, 10, 15, 20, 26, 30])(
  'with %i repeats, benchstat finds the same medians, intervals, chances and verdicts',
  (repeats) => {
    const experiment = noisyExperiment(repeats);
    const printed = execFileSync('benchstat', ['-format', 'csv', '-col', '/gogc', '-'], {
      input: experimentBenchfmt(experiment),
      encoding: 'utf8',
      stdio: 'pipe',
    });
    const rows = csvParseRows(printed).filter(([name]) => name.startsWith('My_job'));
    const { arms } = judge(experiment);
    ['gcCpuSeconds', 'cycles'].forEach((key, table) =>
      arms.forEach(({ figures, change }, index) => {
        const [median, interval, verdict, chance] = rows[table].slice(index === 0 ? 1 : 4 * index - 1);
        expect(figures[key].median).toBeCloseTo(Number(median), 9);
        const own = parseFloat(estimateText(FIGURES[key], figures[key]).split('±')[1]);
        // Go rounds a half to even.
        if (interval === '∞') expect(own).toBeNaN();
        else expect(Math.abs(own - parseFloat(interval))).toBeLessThanOrEqual(Number(key === 'cycles'));
        if (index === 0) return;
        expect(Math.abs(change[key].p - Math.min(1, Number(/p=([\d.]+)/.exec(chance)[1])))).toBeLessThan(
          0.00051,
        );
        expect(change[key].significant).toBe(verdict !== '~');
      }),
    );
  },
);
