import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { sumOf } from '../base/maths';
import { GiB, MiB, TiB } from '../base/units';
import { cycleSeconds } from '../run/cycle';
import {
  BOTH_ENGINES,
  expectNear,
  flow,
  kindsOf,
  objects,
  randomWorkload,
  steady,
  workload,
} from '../testing';
import { PRESET_TEXTS } from '../workload/presets';
import { simulate } from './simulate';

const phases = (...list) => JSON.stringify({ phases: list });
const liveOf = (run, name) => run.profile.sites.find((site) => site.name === name).liveBytes;

test('the same seed gives the same run, and another seed another', () => {
  fc.assert(
    fc.property(
      randomWorkload,
      fc.nat(),
      (text, seed) => void expect(objects(text, {}, seed)).toEqual(objects(text, {}, seed)),
    ),
    { numRuns: 8 },
  );
  const text = workload([{ rate: '20MiB/s', size: { min: 16, max: 4000 }, lifetime: { mean: '50ms' } }], {
    duration: '1s',
  });
  expect(objects(text, {}, 1).cycles).not.toEqual(objects(text, {}, 2).cycles);
});

describe.each(BOTH_ENGINES)('on the %s engine', (_, engine) => {
  test('bytes add up: what was asked for, what rounding adds, and what the cycles saw', () => {
    const { summary, profile, cycles, samples } = engine(
      workload([{ rate: '20MiB/s', size: 900, pointers: 0, lifetime: '100ms' }]),
    );
    expectNear(summary.allocatedBytes, 200 * MiB, 0.001);
    expectNear(profile.sizeClasses[0].wasteBytes, (summary.allocatedBytes * 124) / 900, 0.001);
    const counted = sumOf(cycles, (cycle) => cycle.heapEndBytes - cycle.liveBytes) + samples.at(-1).heapBytes;
    expectNear(counted, summary.allocatedBytes + profile.sizeClasses[0].wasteBytes, 0.01);
    expect(summary.gcCpuSeconds).toBeCloseTo(
      summary.pauseCpuSeconds +
        summary.assistCpuSeconds +
        summary.backgroundCpuSeconds +
        summary.idleCpuSeconds,
    );
  });

  test.each([
    ['a lifetime', { lifetime: '500ms' }, 8],
    ['retain', { retain: '5MiB' }, 5],
    ['the tighter of both', { lifetime: '500ms', retain: '3MiB' }, 3],
    ['an exponential lifetime', { lifetime: { mean: '250ms' } }, 4],
    [
      'a weighted list',
      {
        lifetime: [
          { value: 0, weight: 3 },
          { value: '1s', weight: 1 },
        ],
      },
      4,
    ],
    ['forever', { lifetime: 'forever' }, 64],
    ['a ramp', { rate: { from: 0, to: '16MiB/s' }, lifetime: 'forever' }, 32],
    ['bursts', { burst: { every: '1s', duration: '250ms', factor: 5 }, lifetime: 'forever' }, 128],
  ])('%s holds the right amount', (__, keys, live) => {
    const run = engine(workload([{ name: 'a', rate: '16MiB/s', size: 512, ...keys }], { duration: '4s' }));
    expectNear(liveOf(run, 'a'), live * MiB, 0.03);
  });

  test('a site keeps its objects into the next phase by its name, and drops them if left out', () => {
    const fill = (name) => ({ name, rate: '8MiB/s', size: 512, retain: '8MiB' });
    const run = engine(
      phases(
        { duration: '1s', allocations: [fill('kept'), fill('dropped')] },
        { duration: '1s', forceGcEvery: '1s', allocations: [{ ...fill('kept'), rate: 0 }] },
      ),
    );
    expect(liveOf(run, 'dropped')).toBe(0);
    expectNear(run.cycles.at(-1).liveBytes, 8 * MiB, 0.01);
  });

  test('the timer fires two minutes after a cycle, but not before the first, nor with GOGC off', () => {
    const idle = { duration: '10m', cpuLoad: 0.01 };
    const text = phases({ duration: '1s', forceGcEvery: '1s' }, idle);
    const { cycles } = engine(text);
    expect(cycles.map((cycle) => cycle.trigger).slice(0, 5)).toEqual([
      'forced',
      'time',
      'time',
      'time',
      'time',
    ]);
    expect(cycles[2].startSeconds - cycles[1].startSeconds - cycleSeconds(cycles[1])).toBeCloseTo(120, 3);
    expect(cycles[2].idleCpuSeconds).toBe(0);
    expect(engine(phases(idle)).cycles).toEqual([]);
    expect(engine(text, { gogc: 'off' }).cycles.map((cycle) => [cycle.trigger, cycle.goalBytes])).toEqual([
      ['forced', null],
    ]);
  });

  test('runtime.GC() runs a whole cycle each time, the last one too', () => {
    expect(
      engine(workload([], { forceGcEvery: '2s' })).cycles.map((cycle) => Math.round(cycle.startSeconds)),
    ).toEqual([2, 4, 6, 8, 10]);
  });

  test('a ballast raises the goal, and a container does not count it', () => {
    const garbage = [{ rate: '100MiB/s', size: '4KiB', pointers: 0 }];
    const run = engine(workload(garbage, {}, { ballast: '200MiB', containerMemory: '256MiB' }));
    expect(run.summary).toMatchObject({ cycles: 6, outOfMemoryAtSeconds: null });
  });

  test('a pool allocates only what is in use at once, and lets a surplus go after two cycles', () => {
    const pool = (rate) => ({
      name: 'pool',
      rate,
      size: '64KiB',
      pointers: 0,
      lifetime: '100ms',
      pool: true,
    });
    const run = engine(
      phases(
        { duration: '1s', allocations: [pool('100MiB/s')] },
        { duration: '3s', forceGcEvery: '1s', allocations: [pool('10MiB/s')] },
      ),
      { gogc: 'off' },
    );
    expectNear(run.summary.allocatedBytes, 10 * MiB, 0.02);
    expect(run.cycles.map((cycle) => Math.round(cycle.liveBytes / MiB))).toEqual([10, 1, 1]);
  });

  test('the run ends when the container is full', () => {
    const run = engine(
      workload(
        [{ rate: '20MiB/s', size: '4KiB', pointers: 0, lifetime: 'forever' }],
        {},
        { containerMemory: '100MiB' },
      ),
    );
    expectNear(run.summary.outOfMemoryAtSeconds, 4.65, 0.03);
    expect(run.findings[0].message).toMatch(/out of memory at 4\.\d+ s/);
  });

  test('the scavenger gives back what a spike left', () => {
    const run = engine(
      phases(
        {
          duration: '1s',
          allocations: [{ rate: '200MiB/s', size: '16KiB', pointers: 0, lifetime: 'forever' }],
        },
        { duration: '10m', cpuLoad: 0.01 },
      ),
    );
    expect(run.summary.peakMemoryBytes).toBeGreaterThan(200 * MiB);
    expect(run.samples.at(-1).memoryBytes).toBeLessThan(20 * MiB);
  });

  test('GOGC=0 collects every MiB, and GOGC=off never', () => {
    const text = workload([{ rate: '10MiB/s', size: 128 }], { duration: '2s' });
    expectNear(engine(text, { gogc: 0 }).summary.cycles, 20, 0.15);
    expect(engine(text, { gogc: 'off' }).summary).toMatchObject({ cycles: 0, gcCpuSeconds: 0 });
  });

  test('a zero rate runs to its end', () => {
    expect(engine(workload([{ rate: 0, size: 8 }], { cpuLoad: 0 })).summary).toMatchObject({
      cycles: 0,
      allocatedBytes: 0,
      wallSeconds: expect.closeTo(10),
    });
  });

  test('marking is charged to the sites that hold pointers', () => {
    const site = (name, pointers) => ({ name, rate: '16MiB/s', size: 256, pointers, retain: '8MiB' });
    const [plain, linked] = engine(workload([site('plain', 0), site('linked', 1)], { duration: '3s' }))
      .profile.sites;
    expect(plain.markShare + linked.markShare).toBeCloseTo(1);
    expect(linked.markShare).toBeGreaterThan(3 * plain.markShare);
  });
});

test('only the object engine knows fragmentation, which rare survivors cause', () => {
  // `weight` objects die at once for each that lives 200 ms.
  const text = (weight) => {
    const lifetime = [
      { value: 0, weight },
      { value: '200ms', weight: 1 },
    ].filter((each) => each.weight > 0);
    return workload([{ rate: '30MiB/s', size: 128, lifetime }], { duration: '2s' });
  };
  const holes = (weight) => objects(text(weight)).profile.sizeClasses[0].fragmentation;
  // The same queue on Go 1.26.8 leaves 0.019, 0.127 and 0.936 of its slots free, by HeapInuse and HeapAlloc.
  // Objects that die in order of birth leave holes only in the spans at the ends of the queue.
  expect(holes(0)).toBeLessThan(0.05);
  // An object that refills a rare hole outlives its neighbours, and pins their span.
  expectNear(holes(0.001), 0.127, 0.1);
  expectNear(holes(30), 0.936, 0.02);
  expect(flow(text(30)).profile.sizeClasses[0].fragmentation).toBeNull();
});

describe('extremes', () => {
  const huge = workload(
    [{ rate: '20GiB/s', size: '16KiB', pointers: 0.01, retain: '1TiB' }],
    { duration: '20m' },
    { gomaxprocs: 128 },
  );

  test('auto takes the object engine only for a run that it would soon finish', () => {
    expect(simulate(PRESET_TEXTS.get('large-buffers')).engine).toBe('object');
    expect(simulate(huge).engine).toBe('flow');
  });

  test('a 1 TiB heap flows, and the object engine refuses it by name', () => {
    expectNear(flow(huge).summary.peakHeapBytes, 2.25 * TiB, 0.1);
    expect(() => objects(huge)).toThrow(/object engine's limits.*Use the flow engine/);
  });

  test('a quiet year runs; a year with too many cycles is refused with the way out', () => {
    const year = (rate) => workload([{ rate, size: 512, retain: '1GiB' }], { duration: '365d' });
    expectNear(flow(year('1MiB/s')).summary.cycles, (365 * 86400) / 120, 0.01);
    expect(() => flow(year('1GiB/s'))).toThrow(/limit of 1,000,000 cycles.*shorten the workload/);
  });

  test('too many cycles are foreseen, and a run that slows down later is not refused', () => {
    const churn = { name: 'churn', rate: '200MiB/s', size: 512 };
    const play =
      (...phases) =>
      () =>
        simulate(JSON.stringify({ phases }), { engine: 'flow', maxCycles: 20_000 });
    const busy = { duration: '2m', allocations: [churn] };
    const cached = [churn, { name: 'cache', rate: '1GiB/s', size: 512, retain: '1GiB' }];
    expect(play({ ...busy, duration: '1h' })).toThrow(/would pass the limit of 20,000 cycles: .* at least/);
    expect(play(busy, { duration: '1h', allocations: cached })().cycles.length).toBeGreaterThan(8192);
    expect(play(busy, { duration: '7d' })().cycles.length).toBeGreaterThan(8192);
  });

  test('a limit of nothing still ends', () => {
    expect(kindsOf(flow(steady({ phase: { duration: '1s' } }), { gomemlimit: 0 }))).toContain('death-spiral');
    expect(flow(steady(), { gomemlimit: 1024 * GiB }).cycles).toHaveLength(flow(steady()).cycles.length);
  });
});

test('a limit that is far from binding changes no cycle of a small heap', () => {
  const text = workload([{ rate: '200MiB/s', size: '24KiB', lifetime: '15ms' }], { duration: '1s' });
  const [free, limited] = ['off', 2 ** 30].map((gomemlimit) => flow(text, { gogc: 25, gomemlimit }).cycles);
  expect(limited).toEqual(free);
});
