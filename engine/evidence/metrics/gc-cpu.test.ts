import { describe, expect, test } from 'vitest';
import { MiB } from '../../base/units';
import { metricsNotes } from '../../present/metrics-text';
import { expectNear } from '../../testing';
import { every, seriesRun } from '../../testing/metrics';
import { cpuReadingOf } from './gc-cpu';
import { withCpuProfile } from './measured';

const PROCS = 4;
const PERIOD = (100 * 0.92) / 20;
const readingOf = (run) => cpuReadingOf(run.metrics, run.cycles, PROCS);
const profiled = { seconds: 10, cycles: 2, cpuSeconds: 12, markCpuSeconds: 0.92, assistCpuSeconds: 0.1 };

/** The fraction of a program whose GC took `early` of the processors for 500 seconds, and `late` since. */
function fractionAt(seconds, early, late) {
  const age = Math.floor(seconds / PERIOD) * PERIOD;
  return { go_memstats_gc_cpu_fraction: (early * 500 + late * (age - 500)) / age };
}

describe('two readings of GCCPUFraction', () => {
  test.each([
    [0.2, 0.02],
    [0.001, 0.05],
  ])('give the time between them, after a start at %f', (early, late) => {
    const run = seriesRun((seconds) => ({
      ...fractionAt(seconds, early, late),
      process_cpu_seconds_total: seconds * PROCS,
    }));
    expect(readingOf(run).source).toBe('fractions');
    expectNear(run.summary.gcCpuShare, late, 0.02);
  });

  test('allow for idle marking in a program that leaves processors idle', () => {
    const run = seriesRun((seconds) => ({
      ...fractionAt(seconds, 0.02, 0.02),
      process_cpu_seconds_total: seconds,
    }));
    expect(run.summary.gcCpuShare).toBeGreaterThan(0.04);
    expect(metricsNotes(run).join()).toContain('that part is estimated');
  });

  test('give nothing if the start of the process is unknown, or its error would swamp them', () => {
    const undated = seriesRun((seconds) => ({
      ...fractionAt(seconds, 0.2, 0.02),
      process_start_time_seconds: undefined,
    }));
    const swamped = seriesRun((seconds) => fractionAt(seconds, 0.9, 0.0005), every(15, 510, 600));
    expect([undated.summary.gcCpuShare, swamped.summary.gcCpuShare]).toEqual([null, null]);
  });
});

describe('a CPU profile', () => {
  test('gives the cost of a cycle, which stands over the fractions', () => {
    const run = withCpuProfile(
      seriesRun((seconds) => fractionAt(seconds, 0.2, 0.2)),
      profiled,
    );
    expectNear(run.summary.gcCpuShare, 0.46 / PERIOD / PROCS, 0.02);
    expect(metricsNotes(run).join()).toContain('the 2 cycles that a CPU profile caught');
  });

  test("yields to Go's own count", () => {
    const counted = seriesRun((seconds) => ({ go_cpu_classes_gc_total_cpu_seconds_total: seconds * 0.4 }));
    expectNear(withCpuProfile(counted, profiled).summary.gcCpuShare, 0.1, 0.001);
  });

  test('is more doubtful with few samples, and says nothing without a cycle', () => {
    const doubtWith = (change) => readingOf(withCpuProfile(seriesRun(), { ...profiled, ...change }))?.doubt;
    expect([{}, { markCpuSeconds: 0.04 }, { cycles: 0 }].map(doubtWith)).toEqual([1.5, 2, undefined]);
  });
});

test('a ballast and a tuner are named, and a plain program has neither', () => {
  const notes = (options) => metricsNotes(seriesRun(options)).join();
  expect(notes({ live: 600 * MiB, process_resident_memory_bytes: 760 * MiB })).toMatch(
    /512 MiB .* a ballast/,
  );
  expect(notes((seconds) => ({ go_gc_gogc_percent: 100 + (seconds % 45) }))).toContain('a tuner sets it');
  expect(notes({})).not.toMatch(/ballast|tuner/);
});
