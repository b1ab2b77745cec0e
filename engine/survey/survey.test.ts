import { expect, test } from 'vitest';
import { GiB, MiB } from '../base/units';
import { rowOf } from './row';
import { servicesOf } from './services';

const AT = 1_800_000_000;

/** An hour of a level pod at GOGC=100. */
function pod(labels, { live = 100 * MiB, rate = 100 * MiB, limit = 2 * GiB, ...more } = {}) {
  const sizes = { liveBytes: live, goalBytes: 2 * live, heapBytes: 1.5 * live, rssBytes: 2.2 * live };
  const settings = { gogc: 100, gomemlimit: 2 ** 63 };
  const cycles = (3600 * rate) / (0.92 * live);
  return {
    labels,
    container: { memoryBytes: limit, cpuCores: null },
    ...{ lastSeenAt: AT, seconds: 3600, intervalSeconds: 15, restarts: 0 },
    ...{ mean: sizes, highest: { ...sizes, ...settings }, lowest: settings, last: { ...settings, procs: 4 } },
    rise: { cycles, allocatedBytes: 3600 * rate, gcCpuSeconds: (cycles * live) / GiB },
    parts: Array(8).fill({ liveBytes: live, goalBytes: 2 * live }),
    ...more,
  };
}

const rowFor = (...pods) => rowOf({ service: { name: 'api', pods }, selector: '', query: [], at: AT });

test.each([
  [
    'a job',
    [
      { job: 'api', pod: 'api-0' },
      { job: 'api', pod: 'api-b', zone: 'b' },
    ],
    { api: 'job="api"' },
  ],
  [
    'two clusters',
    [
      { job: 'api', k8s_cluster: 'eu' },
      { job: 'api', k8s_cluster: 'us' },
    ],
    { 'api (eu)': 'job="api",k8s_cluster="eu"', 'api (us)': 'job="api",k8s_cluster="us"' },
  ],
  [
    'one job for every pod',
    [{ job: 'pods', app: 'api' }, { job: 'pods' }],
    { api: 'app="api",job="pods"', pods: 'job="pods",app=""' },
  ],
  [
    "nothing but pods' names",
    ['api-7d9f8b6c5-x2x4z', 'api-5f6d8c7b9-bcdfg', 'db.main-0', 'debug'].map((name) => ({
      job: 'pods',
      pod: name,
    })),
    { api: /pod=~"api-/, 'db.main': /pod=~"db\\\\\.main-/, pods: /pod!~/ },
  ],
])('services are told apart by %s', (_, labels, expected) => {
  const services = servicesOf(labels.map((each) => pod(each)));
  expect(services.map(({ name }) => name)).toEqual(Object.keys(expected));
  for (const { name, matchers } of services) expect(matchers.join()).toMatch(expected[name]);
});

test('equal pods get the advice that one gets, and save so many times as much; a replica of a scrape is no pod', () => {
  const one = rowFor(pod({ pod: 'api-0' }));
  const two = rowFor(
    pod({ pod: 'api-0', replica: 'a' }),
    pod({ pod: 'api-0', replica: 'b' }),
    pod({ pod: 'api-1' }),
  );
  expect([two.pods, two.settings, two.savedBytes]).toEqual([2, one.settings, 2 * one.savedBytes]);
  expect(two.savedCores).toBeCloseTo(2 * one.savedCores);
});

test('advice holds in the smallest container, and there is none while one pod has no known limit', () => {
  const large = pod({ pod: 'api-0' });
  expect(rowFor(large, pod({ pod: 'api-1' }, { limit: 512 * MiB })).settings.gomemlimit).toBeLessThan(
    512 * MiB,
  );
  expect(rowFor(large, pod({ pod: 'api-1' }, { limit: null }))).toMatchObject({
    verdict: 'unknown',
    settings: null,
    notes: [expect.stringContaining('for 1 of its 2 pods')],
  });
});

test('a leak in one pod puts the service at risk, and no smaller container is offered', () => {
  const parts = Array.from({ length: 8 }, (_, part) => (51 + 14 * part) * MiB).map((live) => ({
    liveBytes: live,
    goalBytes: 2 * live,
  }));
  const level = pod({ pod: 'api-0' });
  const leaking = pod(
    { pod: 'api-1' },
    { parts, highest: { ...level.highest, ...parts[7], heapBytes: 290 * MiB } },
  );
  expect(rowFor(level, leaking)).toMatchObject({
    atRisk: true,
    finding: { kind: 'live-heap-growing' },
    savedBytes: null,
  });
});

test.each([
  [{ restarts: 3 }, 'restarted 3 times'],
  [{ lastSeenAt: AT - 7200 }, 'may no longer run'],
  [{ lowest: { gogc: 50, gomemlimit: 2 ** 63 }, restarts: 1 }, 'changed within this range'],
])('%j makes the advice a guess', (change, reason) => {
  const messages = rowFor(pod({}, change)).guesses.map(({ message }) => message);
  expect(messages.join()).toContain(reason);
  expect(messages.join()).not.toContain('sets it itself');
});
