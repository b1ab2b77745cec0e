// Each exporter has its own names for a pod's labels. These put them in one spelling, so that two series can be compared.
import type { Labels } from './scrape';

/** The first that a series has stands. Prometheus puts `exported_` before a label that clashes with its target's. */
const SPELLINGS: Record<string, string[]> = {
  pod: ['pod', 'pod_name', 'kubernetes_pod_name', 'k8s_pod_name'],
  namespace: ['namespace', 'kubernetes_namespace', 'k8s_namespace_name'],
  container: ['container', 'container_name', 'k8s_container_name'],
  uid: ['uid', 'pod_uid', 'k8s_pod_uid'],
  node: ['node', 'kubernetes_node', 'k8s_node_name'],
  cluster: ['cluster', 'k8s_cluster_name'],
};
const SPELT = new Set(Object.values(SPELLINGS).flat());

/** Labels that describe an exporter, its scrape or its own pod. They differ between two series of one container. */
const OF_EXPORTER = new RegExp(
  `^(?:${[
    '__.*|resource|unit',
    'job|instance|service|endpoint|metrics_path|kubernetes_name|(?:prometheus_|receive_)?replica',
    'id|name|image|image_id|image_spec|container_id',
    'app|k8s_app|app_kubernetes_io_.*|component|version|release|chart|heritage|helm_sh_chart',
    'pod_template_(?:hash|generation)|controller_revision_hash|service_(?:name|version|instance_id)|otel_scope_.*',
  ].join('|')})$`,
);

/** The labels by which an exporter of limits may name a pod. */
export const POD_LABELS = [...SPELLINGS.pod, 'exported_pod'];

/** The labels that say where a container runs, in one spelling. An empty label is no label. */
export function placeOf(labels: Labels): Labels {
  const given = new Map<string, string>();
  for (const [written, value] of Object.entries(labels)) {
    const name = written.replaceAll('.', '_').replace(/^exported_/, '');
    if (value && (written.startsWith('exported_') || !given.has(name))) given.set(name, value);
  }
  const place = [...given].filter(([name]) => !SPELT.has(name) && !OF_EXPORTER.test(name));
  for (const [name, spellings] of Object.entries(SPELLINGS)) {
    const value = spellings.map((spelling) => given.get(spelling)).find(Boolean);
    if (value) place.push([name, value]);
  }
  return Object.fromEntries(place);
}

export function podOf(labels: Labels): string | undefined {
  return placeOf(labels).pod;
}

/** The labels that two places both have, with different values. */
export function differences(one: Labels, other: Labels): string[] {
  return Object.keys(one).filter((name) => Object.hasOwn(other, name) && one[name] !== other[name]);
}
