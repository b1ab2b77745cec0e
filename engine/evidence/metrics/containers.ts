import type { Container } from '../../run/metrics';
import type { ContainerField } from './names';
import type { Labels } from './scrape';

type Limits = Partial<Record<ContainerField, number>>;

const FIELDS: string[] = ['containerMemory', 'containerCpu', 'quota', 'period'] satisfies ContainerField[];
/** A cgroup with no limit may show the largest number that it can hold. */
const NO_LIMIT_FROM = 2 ** 60;

export function isContainerField(field: string): field is ContainerField {
  return FIELDS.includes(field);
}

export function podOf(labels: Labels): string | undefined {
  return labels.pod ?? labels.pod_name ?? labels.kubernetes_pod_name ?? labels.k8s_pod_name;
}

function namespaceOf(labels: Labels): string | undefined {
  return labels.namespace ?? labels.kubernetes_namespace ?? labels.k8s_namespace_name;
}

function containerOf(labels: Labels): string | undefined {
  return labels.container ?? labels.container_name ?? labels.k8s_container_name;
}

/** The limits that cAdvisor and kube-state-metrics give, by pod and container. The last value stands. */
export class ContainerLimits {
  private readonly byPod = new Map<string, Map<string, Limits & { labels: Labels }>>();

  add(labels: Labels, field: ContainerField, value: number): void {
    const [pod, container] = [podOf(labels), containerOf(labels)];
    // The pod's own cgroup has no container's name, and the sandbox is called POD.
    if (pod === undefined || !container || container === 'POD' || !(value >= 0)) return;
    const containers = this.byPod.get(pod) ?? new Map<string, Limits & { labels: Labels }>();
    const key = JSON.stringify([namespaceOf(labels), container]);
    const limits = containers.get(key) ?? { labels };
    limits[field] = value < NO_LIMIT_FROM ? value : 0;
    this.byPod.set(pod, containers.set(key, limits));
  }

  of(target: Labels, warn: (message: string) => void): Container | null {
    const pod = podOf(target) ?? '';
    const matches = [...(this.byPod.get(pod)?.values() ?? [])].filter(({ labels }) =>
      [namespaceOf, containerOf].every(
        (read) => (read(target) ?? read(labels)) === (read(labels) ?? read(target)),
      ),
    );
    if (matches.length > 1)
      warn(
        `pod ${pod} has ${matches.length} containers with limits, and no label says which runs Go, so none is used`,
      );
    if (matches.length !== 1) return null;
    const [{ containerMemory, containerCpu, quota = 0, period = 0 }] = matches;
    // 0 is no limit.
    return {
      memoryBytes: containerMemory || null,
      cpuCores: containerCpu || (period > 0 && quota / period) || null,
    };
  }
}
