import fc from 'fast-check';
import { expect, test } from 'vitest';
import { GiB, MiB } from '../base/units';
import { simulate } from '../simulate/simulate';
import { expectNear, flow, kindsOf, workload } from '../testing';
import { FACT_PARSERS, newWorkloadText, PROGRAM_KINDS } from './new-workload';
import { parseWorkload } from './parse';

const ORDERS = {
  kind: 'Service',
  name: 'orders: "eu"',
  perSecond: 3000,
  bytesEach: 40_000,
  heldBytes: 600 * MiB,
  containerBytes: 2 * GiB,
  cores: 4,
};

test('the facts are read as people write them, and stand in the file as they were given', () => {
  const { perSecond, bytesEach, heldBytes, containerBytes, cores } = FACT_PARSERS;
  expect([
    perSecond('3,000'),
    bytesEach('40 KB'),
    heldBytes('600 MiB'),
    containerBytes('2Gi'),
    cores('4'),
  ]).toEqual([3000, 40_000, 600 * MiB, 2 * GiB, 4]);
  const text = newWorkloadText(ORDERS);
  expect(text).toMatch(/containerMemory: 2GiB.*requests: 3000\/s.*rate: 40KB\/request.*retain: 600MiB/s);
  expect(parseWorkload(text).name).toBe(ORDERS.name);
  expect(kindsOf(flow(text))).toEqual([]);
});

test('whatever the facts, the heap is full from the start and settles, and nothing looks like a leak', () =>
  fc.assert(
    fc.property(
      fc.record({
        kind: fc.constantFrom(...PROGRAM_KINDS),
        perSecond: fc.constantFrom(5, 300, 8000),
        bytesEach: fc.constantFrom(900, 4096, 40_000),
        heldBytes: fc.constantFrom(0, MiB, 50e6, 600 * MiB, 30 * GiB),
        cores: fc.constantFrom(0.5, 2, 16),
      }),
      (facts) => {
        const run = simulate(newWorkloadText({ name: 'w', ...facts }), { engine: 'flow', samples: false });
        const { duration } = parseWorkload(run.workload).phases.at(-1);
        expect(kindsOf(run)).not.toContain('live-heap-growing');
        expect(run.cycles.length).toBeGreaterThan(10);
        expect(run.cycles[0].liveBytes).toBeGreaterThanOrEqual(0.99 * facts.heldBytes);
        expectNear(run.summary.allocatedBytes, facts.perSecond * facts.bytesEach * duration, 0.02);
      },
    ),
    { numRuns: 25 },
  ));

test('a rate for each request follows the requests and their bursts, and needs them', () => {
  const requests = { rate: '1000/s', burst: { every: '5s', duration: '1s', factor: 6 } };
  const site = [{ rate: '40KB/request', size: 256 }];
  expectNear(flow(workload(site, { requests })).summary.allocatedBytes, 2 * 10 * 40e6, 0.001);
  expect(() => parseWorkload(workload(site))).toThrow(
    'allocations[0].rate: a rate for each request needs "requests"',
  );
  expect(() => parseWorkload(workload([{ rate: '120mb/s', size: 8 }]))).toThrow('write 120MiB/s');
});
