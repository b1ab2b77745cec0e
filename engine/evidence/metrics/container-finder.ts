import { formatBytes, listed, quoted } from '../../base/format';
import type { Metrics } from '../../run/metrics';
import { joinContainer, NOT_FOUND } from './containers';
import type { Life, LimitSeries } from './limit-series';
import { placeOf } from './pod-labels';
import type { Labels } from './scrape';

/** Gives each process of an input its container, and gathers what is to be said of them all. */
export class ContainerFinder {
  private readonly podsByRemark = new Map<string, Set<string>>();
  /** The memory limits that each pod has had, by the labels that it keeps when it is made again. */
  private readonly histories = new Map<string, { name: string; sizes: Set<string> }>();

  /** With `isExpected`, a pod that has no limit is warned of. */
  constructor(
    private readonly byPod: Map<string | undefined, LimitSeries[]>,
    private readonly isExpected: boolean,
  ) {}

  /** `name` is the pod's in messages. */
  containerOf(name: string, labels: Labels, life?: Life): Pick<Metrics, 'container' | 'containerName'> {
    const place = placeOf(labels);
    const joined = joinContainer(labels, this.byPod.get(place.pod) ?? [], life);
    const remark = joined.remark ?? (place.pod && !joined.name && this.isExpected && NOT_FOUND);
    if (remark) this.podsByRemark.set(remark, (this.podsByRemark.get(remark) ?? new Set<string>()).add(name));
    if (joined.container.memoryBytes) {
      const key = JSON.stringify({ ...place, uid: undefined, node: undefined });
      const history = this.histories.get(key) ?? { name: place.pod, sizes: new Set() };
      this.histories.set(key, history);
      history.sizes.add(formatBytes(joined.container.memoryBytes));
    }
    return { container: joined.container, ...(joined.name && { containerName: joined.name }) };
  }

  /** One for each remark, however many pods it is true of. */
  get warnings(): string[] {
    const podsByRemark = new Map(this.podsByRemark);
    for (const { name, sizes } of this.histories.values()) {
      if (sizes.size === 1) continue;
      const remark = `has had memory limits of ${listed([...sizes])}. Each process has the one of its own time, so for advice on one size, give it as the budget`;
      podsByRemark.set(remark, new Set(podsByRemark.get(remark)).add(name));
    }
    return [...podsByRemark].map(([remark, [first, ...others]]) =>
      others.length > 0
        ? `pod ${first} ${remark}. The same is true of ${quoted(others)}`
        : `pod ${first} ${remark}`,
    );
  }
}
