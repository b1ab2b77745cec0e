import { expect, test } from 'vitest';
import { GiB, MiB } from '../../base/units';
import { every } from '../../testing/metrics';
import { joinContainer } from './containers';
import { instantLimit, limitSeries } from './limit-series';

const POD = { namespace: 'shop', pod: 'api-0' };
const SMALL = 512 * MiB;

function limit(labels, bytes, from = 0, to = 3600, field = 'containerMemory') {
  const all = { ...POD, container: 'api', job: 'kube-state-metrics', instance: 'ksm:8080', ...labels };
  return limitSeries(
    all,
    field,
    every(15, from, to).map((at) => [at, bytes]),
  );
}

function join(labels, series, life = { from: 0, to: 3600 }) {
  return joinContainer({ ...POD, job: 'api', instance: '10.0.0.1:80', ...labels }, series, life);
}

test.each([
  ['another cluster', { site: 'eu' }, [limit({ site: 'eu' }, SMALL), limit({ site: 'us' }, 2 * GiB)]],
  ['a sidecar', { container: 'api' }, [limit({}, SMALL), limit({ container: 'logs' }, 2 * GiB)]],
  [
    'the proxy that its label names',
    { container: 'kube-rbac-proxy' },
    [limit({}, SMALL), limit({ container: 'kube-rbac-proxy' }, MiB)],
  ],
  ["Istio's proxy", {}, [limit({}, SMALL), limit({ container: 'istio-proxy' }, GiB)]],
  [
    'a second exporter that agrees',
    {},
    [limit({}, SMALL), limit({ job: 'kubelet', id: '/a' }, SMALL + 4096)],
  ],
  [
    "an exporter's own labels",
    { app: 'api' },
    [
      limit(
        { app: 'ksm', pod: 'ksm-1', exported_pod: 'api-0', container: 'ksm', exported_container: 'api' },
        SMALL,
      ),
    ],
  ],
  [
    "OpenTelemetry's spelling",
    { pod: '', 'k8s.pod.name': 'api-0', 'k8s.pod.uid': 'b' },
    [limit({ uid: 'a' }, GiB), limit({ uid: 'b' }, SMALL)],
  ],
])('a process gets its own limit in spite of %s', (_, labels, series) =>
  expect(join(labels, series)).toEqual({
    container: { memoryBytes: SMALL, cpuCores: null },
    name: 'shop/api-0/api',
    remark: null,
  }),
);

test.each([
  [{ site: 'eu' }, [limit({ site: 'us' }, GiB)], 'have another site'],
  [{}, [limit({ site: 'eu' }, SMALL), limit({ site: 'us' }, GiB, 900)], '512 MiB and 1 GiB at one time'],
  [{}, [limit({ cluster: 'eu' }, GiB), limit({ cluster: 'us' }, GiB)], 'under cluster "eu" and "us"'],
  [{}, [limit({}, SMALL), limit({ container: 'cache' }, GiB)], '2 containers, "api" and "cache"'],
  [{}, [limit({}, 1, 0, 3600, 'isContainer'), limit({ container: 'cache' }, GiB)], '2 containers'],
  [{}, [limit({ container: 'vault-agent' }, GiB)], 'only for "vault-agent"'],
  [{ container: 'api' }, [limit({ container: 'cache' }, GiB)], 'only for "cache"'],
  [
    { container: 'kube-rbac-proxy' },
    [limit({ container: 'kube-rbac-proxy' }, GiB)],
    'only for "kube-rbac-proxy"',
  ],
  [{}, [limit({}, GiB, -900, 285)], 'of another time'],
])("a limit that may be another's is not used (%#)", (labels, series, remark) =>
  expect(join(labels, series)).toEqual({
    container: { memoryBytes: null, cpuCores: null },
    name: null,
    remark: expect.stringContaining(remark),
  }),
);

test('a pod that was made again has the limit of its own time, though Prometheus repeats the old one', () => {
  const series = [limit({ uid: 'a' }, SMALL, 1800, 3600), limit({ uid: 'b' }, 2 * GiB, 0, 2085)];
  const lives = [
    [0, 1800],
    [1805, 1900],
    [1805, 3600],
  ];
  expect(lives.map(([from, to]) => join({}, series, { from, to }).container.memoryBytes)).toEqual([
    2 * GiB,
    SMALL,
    SMALL,
  ]);
});

test('a pod that was resized in place has its last limit, and that is said', () => {
  const samples = every(15, 0, 3600).map((at) => [at, at < 3000 ? 2 * GiB : SMALL]);
  const series = [limitSeries({ ...POD, container: 'api' }, 'containerMemory', samples)];
  expect(join({}, series)).toMatchObject({
    container: { memoryBytes: SMALL },
    remark: expect.stringContaining('changed while it ran'),
  });
  expect(join({}, series, { from: 0, to: 2000 })).toMatchObject({
    container: { memoryBytes: 2 * GiB },
    remark: null,
  });
});

test("an instant query's results are joined in the same way", () => {
  const labels = { ...POD, container: 'api', __name__: 'kube_pod_container_resource_limits' };
  const series = Object.entries({ memory: SMALL, cpu: 2 }).map(([resource, value]) =>
    instantLimit({ ...labels, resource }, value),
  );
  expect(joinContainer(POD, series).container).toEqual({ memoryBytes: SMALL, cpuCores: 2 });
  expect(instantLimit({ __name__: 'go_goroutines' }, 1)).toBeNull();
});
