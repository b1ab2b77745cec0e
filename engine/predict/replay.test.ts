import { describe, expect, test } from 'vitest';
import { recommend } from '../advise/recommend';
import { GiB, MiB } from '../base/units';
import { expectNear, flow, kindsOf, logOf, madeLog, steady } from '../testing';
import { seriesRun } from '../testing/metrics';
import { fittedSubject, fitWorkload, predict } from './from-run';
import { programOf, todaysSettings } from './play-subject';

const busy = (top = {}, duration = '30s') =>
  steady({ live: '40MiB', rate: '600MiB/s', phase: { duration }, top });
const perMinute = ({ summary }) => (60 * summary.cycles) / summary.wallSeconds;

describe('the replay holds for', () => {
  const real = flow(busy(), { gogc: 25 });

  test.each([
    ['one long gap', (_, index, { length }) => index < 4 || index >= length - 4],
    ['no two lines in turn', (_, index) => index % 40 === 0],
  ])('a log with %s', (_, keeps) => {
    const kept = real.cycles.slice(5).filter(keeps);
    const { summary, prediction } = predict(logOf(kept));
    expect(prediction.basis.recorded.gogc).toBe(25);
    expectNear(summary.cycles, kept.at(-1).n - kept[0].n + 1, 0.03);
    expectNear(prediction.outlook.usual.gcCpuShare, real.summary.gcCpuShare, 0.12);
    expectNear(prediction.outlook.usual.cyclesPerMinute, perMinute(real), 0.05);
  });

  test('a single line under a known limit', () => {
    const recorded = { gogc: 400, gomemlimit: 200 * MiB };
    const limited = flow(busy({ holes: '80MiB' }), recorded);
    const { summary, prediction } = predict(logOf([limited.cycles[100]]), {}, { recorded });
    expect(summary.cycles).toBe(1);
    expectNear(prediction.outlook.usual.peakHeapBytes, limited.summary.peakHeapBytes, 0.06);
  });

  test('a spiral over holes', () => {
    const recorded = { gogc: 100, gomemlimit: 180 * MiB };
    const log = logOf(flow(busy({ holes: '150MiB' }, '5s'), recorded).cycles.slice(20, 60));
    const predicted = predict(log, {}, { recorded });
    expect(kindsOf(predicted)).toContain('death-spiral');
    expectNear(predicted.summary.cycles, 40, 0.05);
    expectNear(predicted.prediction.outlook.usual.gcCpuShare, log.summary.gcCpuShare, 0.15);
  });

  test("a wide machine's log from before Go 1.18, where assists do most of the marking", () => {
    const log = madeLog(10, (index) => ({
      at: 9 + index * 0.1,
      clock: 25,
      cpu: '380/140/0',
      heap: '236->240->120',
      goal: 240,
      stacks: null,
      procs: 24,
    }));
    const { summary } = predict(log);
    expectNear(summary.gcCpuShare, log.summary.gcCpuShare, 0.1);
    expectNear(summary.peakHeapBytes, log.summary.peakHeapBytes, 0.06);
  });
});

test('a part of a long log gives the totals of the whole', () => {
  const log = logOf(flow(busy({}, '6m')).cycles.slice(5));
  const subject = fittedSubject(log, fitWorkload(log));
  const part = programOf(subject).totals(todaysSettings(subject));
  expect([log.cycles.length > 4000, part.cycles.length < 600]).toEqual([true, true]);
  for (const key of ['cycles', 'gcCpuSeconds', 'wallSeconds', 'allocatedBytes', 'gcCpuShare'])
    expectNear(part.summary[key], log.summary[key], 0.04);
});

test('heap that was never touched is not in RSS', () => {
  const run = seriesRun({ live: 550 * MiB, rate: 200 * MiB, process_resident_memory_bytes: 650 * MiB });
  const { usual, peak } = predict(run).prediction.outlook;
  expectNear(usual.peakRssBytes, 650 * MiB, 0.02);
  expect(peak.range.peakRssBytes[1]).toBeGreaterThan(1100 * MiB);
});

test('GOGC is not raised without a limit for a heap that is doubling', () => {
  const live = (index) => 8 * 2 ** index;
  const log = madeLog(9, (index) => ({
    at: 1 + index,
    clock: 20 * 1.6 ** index,
    cpu: `0/${40 * 1.6 ** index}/0`,
    heap: `${live(index)}->${live(index)}->${live(index)}`,
    goal: live(index),
    stacks: null,
    procs: 8,
  }));
  const { settings, warnings } = recommend(fittedSubject(log, fitWorkload(log)), {
    maxMemoryBytes: 256 * GiB,
  });
  expect([settings.gogc, warnings.map(({ kind }) => kind)]).toEqual([
    100,
    expect.arrayContaining(['live-heap-growing']),
  ]);
});

test('an idle workload with a large cache is judged by the heap that its timer allows', () => {
  const workload = steady({ live: '8GiB', rate: '1KiB/s', phase: { duration: '20m' } });
  const { verdict, today, ruleOfThumbFits } = recommend(
    { name: 'idle', workload, basis: null, settings: {} },
    { maxMemoryBytes: 12 * GiB },
  );
  // A quarter more would leave under a tenth of the container.
  expect([verdict, today.outlook.peak.peakRssBytes < 10 * GiB, ruleOfThumbFits]).toEqual([
    'tight',
    true,
    true,
  ]);
});
