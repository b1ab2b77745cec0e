// Gathers the answers to a survey's terms by the pod that each is of.
import { clamp } from '../../engine/base/maths';
import type { Seconds } from '../../engine/base/units';
import { fieldOf, isContainerField, targetLabels } from '../../engine/evidence/metrics/names';
import type { Labels } from '../../engine/evidence/metrics/scrape';
import { isOfGo } from '../../engine/evidence/metrics/series-table';
import { NO_CONTAINER } from '../../engine/run/metrics';
import { type Figures, PARTS_OF_RANGE, type ReducedPod } from '../../engine/survey/pod';
import type { Fact, Statistic, Term } from './reductions';

interface Gathering extends Pick<ReducedPod, 'labels' | 'goVersion' | 'parts' | Statistic> {
  facts: Partial<Record<Fact, number>>;
  /** The rank of the name that each figure is taken from. */
  ranks: Map<string, number>;
}

/** With GOGC off and no limit, the goal is near 2^64, and is no size. */
const BOUNDLESS_GOAL = 2 ** 50;

function newGathering(labels: Labels): Gathering {
  const parts = Array.from({ length: PARTS_OF_RANGE }, (): Figures => ({}));
  return {
    labels,
    mean: {},
    highest: {},
    lowest: {},
    last: {},
    rise: {},
    parts,
    facts: {},
    ranks: new Map(),
  };
}

function laterRelease(one = '', other = ''): string {
  return one.localeCompare(other, 'en', { numeric: true }) > 0 ? one : other;
}

export class ReducedPods {
  private readonly gatherings = new Map<string, Gathering>();

  /** The range ends `at`, in Unix seconds. */
  constructor(
    private readonly at: number,
    private readonly rangeSeconds: Seconds,
  ) {}

  add({ metric, gives }: Term, labels: Labels, value: number): void {
    if (!Number.isFinite(value)) return;
    const own = targetLabels(labels, metric);
    const key = JSON.stringify(own);
    const pod = this.gatherings.get(key) ?? newGathering(own);
    this.gatherings.set(key, pod);
    if ('fact' in gives) return void (pod.facts[gives.fact] = value);

    const field = fieldOf(metric, labels);
    if (field === 'goVersion') return void (pod.goVersion = laterRelease(pod.goVersion, labels.version));
    if (!field || isContainerField(field) || (field === 'goalBytes' && value > BOUNDLESS_GOAL)) return;
    const { statistic } = gives;
    if (metric.rank > (pod.ranks.get(`${statistic} ${field}`) ?? Infinity)) return;
    pod.ranks.set(`${statistic} ${field}`, metric.rank);
    const times = typeof metric.meaning === 'object' && 'times' in metric.meaning ? metric.meaning.times : 1;
    (typeof statistic === 'number' ? pod.parts[statistic] : pod[statistic])[field] = value * times;
  }

  /** Go's programs, with no container as yet. */
  get pods(): ReducedPod[] {
    return [...this.gatherings.values()].filter(({ mean }) => isOfGo(mean)).map((pod) => this.finished(pod));
  }

  /** Targets that are in Go, but export none of its heap figures. */
  get lacking(): Labels[] {
    return [...this.gatherings.values()]
      .filter(({ mean, goVersion }) => !isOfGo(mean) && (goVersion ?? mean.goroutines) !== undefined)
      .map(({ labels }) => labels);
  }

  private finished({
    facts,
    labels,
    goVersion,
    mean,
    highest,
    lowest,
    last,
    rise,
    parts,
  }: Gathering): ReducedPod {
    const { samples = 0, intervalSeconds = 0, restarts = 0, busyRate, outsideBytes, leftBytes } = facts;
    // A pod that no subquery met lived briefly, and has gone.
    const { lastSeenAt = this.at - this.rangeSeconds, firstSeenAt = lastSeenAt } = facts;
    // Both fall short of its life: the first by a subquery's step, and the second by any gap.
    const seconds = clamp(
      Math.max(lastSeenAt - firstSeenAt, samples * intervalSeconds),
      0,
      this.rangeSeconds,
    );
    return {
      ...{ labels, goVersion, container: NO_CONTAINER, lastSeenAt, seconds, intervalSeconds, restarts },
      ...{ mean, highest, lowest, last, rise: seconds > 0 ? rise : {}, parts },
      ...{ busyRate, outsideBytes, leftBytes },
    };
  }
}
