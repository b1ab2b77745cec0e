import { describe, expect, test } from 'vitest';
import { MiB } from '../../../base/units';
import {
  every,
  rangeText,
  readMetrics,
  recorded,
  seriesOf,
  serviceAt,
  START,
} from '../../../testing/metrics';

describe('a range query', () => {
  const pod = (name, options) =>
    seriesOf({ namespace: 'shop', pod: name }, every(15, 600, 1200), (seconds) =>
      serviceAt(seconds, options),
    );
  const limit = (labels, name, value) => ({
    metric: { __name__: name, namespace: 'shop', ...labels },
    values: [[START, String(value)]],
  });

  test('counts over its own time', () =>
    expect(readMetrics(recorded('range.json')).run.summary).toMatchObject({
      cycles: 15,
      wallSeconds: 11,
      peakRssBytes: 165666816,
    }));

  test("has a run for each pod, with its own container's limits", () => {
    const { runs, warnings } = readMetrics(
      rangeText(
        ...['a', 'b', 'c'].map((name) => pod(name)),
        limit({ pod: 'a', container: 'api' }, 'container_spec_memory_limit_bytes', 240 * MiB),
        limit({ pod: 'a', container: 'POD' }, 'container_spec_memory_limit_bytes', 1),
        limit({ pod: 'a', container: '' }, 'container_spec_memory_limit_bytes', 2),
        limit({ pod: 'a', container: 'api' }, 'container_spec_cpu_quota', 150000),
        limit({ pod: 'a', container: 'api' }, 'container_spec_cpu_period', 100000),
        limit({ pod: 'b', container: 'api', resource: 'cpu' }, 'kube_pod_container_resource_limits', 2),
        limit({ pod: 'b', container: 'api' }, 'container_spec_memory_limit_bytes', 0),
        ...['api', 'proxy'].map((container) =>
          limit({ pod: 'c', container }, 'container_spec_memory_limit_bytes', 5),
        ),
      ),
    );
    expect(runs.map(({ name, metrics }) => [name, ...Object.values(metrics.container)])).toEqual([
      ['metrics a', 240 * MiB, 1.5],
      ['metrics b', null, 2],
      ['metrics c', null, null],
    ]);
    expect(runs[0].findings.map(({ kind }) => kind)).toEqual(['near-container-limit']);
    expect(warnings).toEqual([expect.stringContaining('pod c has 2 containers')]);
  });

  test('is split at a restart, drops what Prometheus repeats, and reports gaps and NaN', () => {
    const times = [...every(15, 600, 1500), ...every(15, 1800, 2100)];
    const at = (seconds) =>
      seconds <= 1200
        ? serviceAt(Math.min(seconds, 1005), seconds === 750 ? { process_resident_memory_bytes: NaN } : {})
        : serviceAt(seconds - 1200, { start: START + 1200 });
    const { runs, warnings } = readMetrics(rangeText(seriesOf({ instance: 'a:1' }, times, at)));
    expect(runs.map(({ name, summary }) => [name, summary.wallSeconds])).toEqual([
      ['metrics a:1 (process 1)', 405],
      ['metrics a:1 (process 2)', 885],
    ]);
    expect(warnings).toEqual([
      expect.stringContaining('1 value that is NaN'),
      expect.stringContaining('restarted once'),
      expect.stringContaining('1 gap'),
    ]);
  });

  test.each([
    [
      '{"status":"error","errorType":"bad_data","error":"parse error"}',
      'an error from Prometheus: parse error',
    ],
    [rangeText({ metric: { pod: 'a' }, values: [[1, '2']] }), "without a metric's name"],
    [rangeText(pod('a')).slice(0, 300), 'cut short or damaged'],
  ])('that is of no use says why (%#)', (text, message) => expect(() => readMetrics(text)).toThrow(message));
});

test('a pod with no figures of the heap is named as left out', () => {
  const times = every(15, 600, 660);
  const lacking = seriesOf({ pod: 'b' }, times, () => ({ process_resident_memory_bytes: 2 ** 30 }));
  const { runs, warnings } = readMetrics(
    rangeText(
      seriesOf({ pod: 'a' }, times, (seconds) => serviceAt(seconds)),
      lacking,
    ),
  );
  expect([runs.length, warnings]).toEqual([1, [expect.stringContaining('left out "b"')]]);
});
