import { InputError } from '../../base/errors';
import { formatCount, quoted } from '../../base/format';
import { LIMITS } from '../../base/limits';
import { joinContainer } from './containers';
import { type ContainerField, fieldOf, isContainerField, type KnownMetric, targetLabels } from './names';
import { limitSeries } from './limit-series';
import { podOf } from './pod-labels';
import type { Field, Labels, Scrape, Target } from './scrape';

/** Takes the values of one series. `moment` is Unix seconds, or the name of a scrape that came without a time. */
export type SeriesSink = (moment: number | string, value: number) => void;

interface Gathering {
  labels: Labels;
  scrapes: Map<number | string, Scrape>;
  /** The rank of the name that each figure is taken from. */
  ranks: Map<string, number>;
}

/** Turns series, which are one figure at many times, into scrapes, which are many figures at one time. */
export class SeriesTable {
  /** Values that were NaN, infinite or negative. */
  unusable = 0;
  private readonly gatherings = new Map<string, Gathering>();
  private readonly limits = new Map<string, [Labels, ContainerField, [number, number][]]>();
  private count = 0;
  /** The scrapes of the moment that was last begun, one for each target. */
  private latest: Scrape[] = [];

  /** Null for a series that says nothing of use, such as a quantile that is not needed. */
  series(metric: KnownMetric, labels: Labels): SeriesSink | null {
    const { meaning, rank } = metric;
    const times = typeof meaning === 'object' && 'times' in meaning ? meaning.times : 1;
    const field = fieldOf(metric, labels);
    if (!field) return null;
    if (isContainerField(field)) {
      const key = JSON.stringify([labels, field]);
      const series = this.limits.get(key) ?? [labels, field, []];
      this.limits.set(key, series);
      return (moment, value) => series[2].push([Number(moment), value]);
    }

    const gathering = this.gatheringOf(targetLabels(labels, metric));
    if (field === 'goVersion')
      return (moment) => (this.scrapeAt(gathering, moment).goVersion = labels.version);
    const wins = rank <= (gathering.ranks.get(field) ?? Infinity);
    if (wins) gathering.ranks.set(field, rank);
    return (moment, value) => {
      // Older exporters print GOGC=off as -1.
      if (!(value < Infinity && (value >= 0 || field === 'gogc'))) return void this.unusable++;
      const scrape: Partial<Record<Field, number>> = this.scrapeAt(gathering, moment);
      if (wins || scrape[field] === undefined) scrape[field] = value * times;
    };
  }

  /** A whole scrape, from a format that has no series. */
  add(moment: number | string, scrape: Scrape): void {
    Object.assign(this.scrapeAt(this.gatheringOf({}), moment), scrape);
  }

  /** Figures that the latest scrape of Go's lacks. */
  addToLast(more: Scrape): void {
    const last = this.latest.findLast(isOfGo);
    if (last) Object.assign(last, { ...more, ...last });
  }

  /** Those that are Go's. `warn` hears of the others, and of container limits that cannot be told apart. */
  targets(warn: (message: string) => void): Target[] {
    const all = [...this.gatherings.values()];
    const go = all.filter(({ scrapes }) => [...scrapes.values()].some(isOfGo));
    // A registry may label its Go metrics and leave the process's own plain.
    const plain = all.find((each) => !go.includes(each) && Object.keys(each.labels).length === 0);
    const others = all.filter((each) => !go.includes(each) && (each !== plain || go.length > 1));
    const named = new Set(go.map(({ labels }) => podOf(labels) ?? labels.instance));
    const lacking = others
      .flatMap(({ labels }) => podOf(labels) ?? labels.instance ?? [])
      .filter((name) => !named.has(name));
    if (go.length > 0 && lacking.length > 0)
      warn(
        `left out ${quoted([...new Set(lacking)])}, for want of any of Go's heap figures. Advice does not hold there`,
      );
    const limits = [...this.limits.values()].map((series) => limitSeries(...series));
    const containerOf = (labels: Labels): Target['container'] => {
      const { container, remark } = joinContainer(labels, limits);
      if (remark) warn(`pod ${podOf(labels)} ${remark}`);
      return container;
    };
    return go.map(({ labels, scrapes }) => ({
      labels,
      scrapes: [...scrapes].flatMap(([moment, scrape]) => {
        const beside = go.length === 1 && plain?.scrapes.get(moment);
        if (!isOfGo(scrape)) return [];
        return beside ? { ...beside, ...scrape } : scrape;
      }),
      container: containerOf(labels),
    }));
  }

  private gatheringOf(labels: Labels): Gathering {
    const key = JSON.stringify(labels);
    const gathering = this.gatherings.get(key) ?? { labels, scrapes: new Map(), ranks: new Map() };
    this.gatherings.set(key, gathering);
    return gathering;
  }

  private scrapeAt({ scrapes }: Gathering, moment: number | string): Scrape {
    let scrape = scrapes.get(moment);
    if (scrape) return scrape;
    if (++this.count > LIMITS.snapshots)
      throw new InputError(
        `it passes the limit of ${formatCount(LIMITS.snapshots)} snapshots; take fewer pods, a shorter range or a longer step`,
      );
    scrapes.set(moment, (scrape = typeof moment === 'number' ? { at: moment } : {}));
    if (this.latest[0]?.at !== moment) this.latest = [];
    this.latest.push(scrape);
    return scrape;
  }
}

/** Programs in any language export `process_*`, so a size that only Go has must be there. */
export function isOfGo(scrape: Scrape): boolean {
  return (
    (scrape.heapBytes ??
      scrape.goalBytes ??
      scrape.liveBytes ??
      scrape.otherMemoryBytes ??
      scrape.inUseBytes) !== undefined
  );
}
