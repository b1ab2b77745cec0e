import { describe, expect, test, vi } from 'vitest';
import { sumOf } from '../../base/maths';
import { GiB, MiB } from '../../base/units';
import { resolveSettings } from '../../run/settings';
import { BOTH_ENGINES, expectNear, flow, kindsOf, steady, workload } from '../../testing';
import { collectorFor } from '../collector/collector';
import { Scavenger } from '../heap/scavenger';
import { CpuLimiter } from './cpu-limiter';
import { Pacer } from './pacer';
import { workersFor } from './workers';

function pacerAfter(settings, live, roots = 0, memory = { totalBytes: 0, nonHeapBytes: 0 }) {
  const resolved = resolveSettings(settings);
  const pacer = new Pacer(resolved, collectorFor(resolved), memory, 0);
  pacer.commit(live, live, roots);
  return pacer;
}

const utilisation = (cycle) =>
  (cycle.assistCpuSeconds + cycle.backgroundCpuSeconds) / (cycle.markSeconds * cycle.procs);

describe('the goal', () => {
  test.each([
    [50, 13],
    [100, 18],
    [200, 28],
  ])('with 8 MiB live and 2 MiB of roots, GOGC=%i gives %i MiB', (gogc, goal) => {
    expect(pacerAfter({ gogc }, 8 * MiB, 2 * MiB).goal().bytes).toBe(goal * MiB);
    const text = steady({
      live: '8MiB',
      rate: '2MiB/s',
      phase: { duration: '30s' },
      top: { globals: '1MiB', goroutines: 128, stackSize: '8KiB' },
    });
    for (const [, engine] of BOTH_ENGINES)
      expectNear(engine(text, { gogc }).cycles.at(-1).goalBytes, goal * MiB, 0.01);
  });

  test.each([
    ['leaves roots out before Go 1.18', { collector: 'go1.8' }, 8, 16, 'gogc'],
    ['is at least 4 MiB', {}, 0.5, 4, 'minimum'],
    ['has a minimum that scales with GOGC', { gogc: 400 }, 0.5, 16, 'minimum'],
    ['leaves the sweeper 1 MiB at GOGC=0', { gogc: 0 }, 8, 9, 'sweep-distance'],
    ['is absent when GOGC is off', { gogc: 'off' }, 8, Infinity, 'gogc'],
    ['is the limit less the rest and 3%', { gogc: 'off', gomemlimit: 110 * MiB }, 8, 97, 'limit'],
    [
      'has 1 MiB of headroom in Go 1.19',
      { collector: 'go1.19', gogc: 'off', gomemlimit: 110 * MiB },
      8,
      99,
      'limit',
    ],
    ['never falls below the live heap', { gomemlimit: 50 * MiB }, 80, 80, 'limit'],
    ['ignores a limit that is far off', { gomemlimit: GiB }, 8, 18, 'gogc'],
  ])('%s', (_, settings, live, goal, source) => {
    const memory = { totalBytes: 20 * MiB, nonHeapBytes: 10 * MiB };
    expect(pacerAfter(settings, live * MiB, 2 * MiB, memory).goal()).toEqual({ bytes: goal * MiB, source });
  });
});

test('the trigger stays between 45/64 and 61/64 of the way, or 4 MiB short of the goal', () => {
  expect(pacerAfter({}, 32 * MiB).trigger()).toBe(62.5 * MiB);
  expect(pacerAfter({}, 1024 * MiB).trigger()).toBe(2044 * MiB);
  const { cycles } = flow(steady({ rate: '8GiB/s', phase: { cpuLoad: 1, duration: '1s' } }));
  const [before, last] = cycles.slice(-2);
  expectNear((last.triggerBytes - before.liveBytes) / (last.goalBytes - before.liveBytes), 45 / 64, 0.001);
});

test.each([
  [1, 0, 0.25],
  [2, 0, 0.5],
  [3, 0, 0.75],
  [4, 1, 0],
  [5, 1, 0],
  [6, 1, 0.5],
  [7, 2, 0],
  [16, 4, 0],
])('%i processors get %i dedicated workers and %f of a fractional one', (procs, dedicated, fractional) => {
  expect(workersFor(procs, 'heap')).toEqual({ dedicated, fractional, maxIdle: procs - dedicated });
});

describe.each(BOTH_ENGINES)('on the %s engine', (_, engine) => {
  test.each(['go1.19', 'go1.24', 'go1.26'])(
    '%s settles at a quarter of the CPU and near its goal',
    (collector) => {
      const { cycles } = engine(
        steady({ live: '32MiB', rate: '400MiB/s', phase: { cpuLoad: 1, duration: '4s' } }),
        { collector },
      );
      for (const cycle of cycles.slice(-5)) {
        expect(Math.abs(utilisation(cycle) - 0.25)).toBeLessThan(0.02);
        expectNear(cycle.heapEndBytes, cycle.goalBytes, 0.05);
      }
    },
  );

  test('it pays for a step in allocation with assists, and recovers', () => {
    const made = JSON.parse(
      steady({ live: '32MiB', rate: '50MiB/s', phase: { cpuLoad: 1, duration: '4s' } }),
    );
    const [cache, garbage] = made.phases[1].allocations;
    made.phases.push({
      duration: '1.5s',
      cpuLoad: 1,
      allocations: [cache, { ...garbage, rate: '700MiB/s' }],
    });
    const after = engine(JSON.stringify(made)).cycles.filter((cycle) => cycle.startSeconds > 4.03);
    expect(Math.max(...after.slice(0, 2).map(utilisation))).toBeGreaterThan(0.35);
    for (const cycle of after.slice(-5)) {
      expect(Math.abs(utilisation(cycle) - 0.25)).toBeLessThan(0.02);
      expectNear(cycle.heapEndBytes, cycle.goalBytes, 0.05);
    }
  });

  test('GC slows a busy program, and not a mostly idle one', () => {
    const at = (cpuLoad) =>
      engine(steady({ live: '32MiB', phase: { cpuLoad, duration: '3s' } }), { gogc: 50 }).summary;
    const [busy, idle] = [at(1), at(0.1)];
    expect(busy.idleCpuSeconds).toBe(0);
    expectNear(busy.wallSeconds - 3, busy.gcCpuSeconds / 4, 0.25);
    expect(idle.idleCpuSeconds).toBeGreaterThan(idle.backgroundCpuSeconds);
    expectNear(idle.wallSeconds, 3, 0.005);
  });
});

describe('the CPU limiter', () => {
  test('fills at one second a processor, and drains as the program runs', () => {
    const limiter = new CpuLimiter(2, true);
    limiter.account(0.5, 4);
    expect(limiter.headroom).toBe(0);
    limiter.account(1, 0.25);
    expect(limiter.headroom).toBe(0.75);
  });

  test('holds GC to half the CPU under a limit below the live heap, and lets memory pass it', () => {
    const run = flow(steady({ rate: '2GiB/s', phase: { cpuLoad: 1, duration: '20s' } }), {
      gomemlimit: 48 * MiB,
    });
    const late = run.cycles.filter((cycle) => cycle.startSeconds > 15);
    const capacity = 4 * (late.at(-1).startSeconds + late.at(-1).markSeconds - late[0].startSeconds);
    expectNear(
      sumOf(late, (cycle) => cycle.assistCpuSeconds + cycle.backgroundCpuSeconds) / capacity,
      0.5,
      0.05,
    );
    expect(late.every((cycle) => cycle.limiterSeconds > 0)).toBe(true);
    expect(run.summary.peakMemoryBytes).toBeGreaterThan(64 * MiB);
    expect(kindsOf(run)).toContain('death-spiral');
  });

  test('a limit with room in it holds', () => {
    const { summary } = flow(workload([{ rate: '300MiB/s', size: 128, retain: '100MiB' }]), {
      gogc: 'off',
      gomemlimit: 256 * MiB,
    });
    expect(summary.peakMemoryBytes).toBeLessThanOrEqual(256 * MiB);
    expect(summary.peakMemoryBytes).toBeGreaterThan(235 * MiB);
  });
});

test('allocations give pages back to keep under the limit, but not while the CPU limiter is on', () => {
  const released = (cpuLimited) => {
    const heap = { retainedBytes: 200 * MiB, release: vi.fn() };
    new Scavenger(heap, { totalBytes: 200 * MiB }, 150 * MiB, 1).run(0, cpuLimited);
    return heap.release.mock.calls;
  };
  expect([released(false), released(true)]).toEqual([[[50 * MiB]], []]);
});
