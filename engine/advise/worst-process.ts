// The pods of a service share one set of settings, so advice has to hold for each of them.
import { listed, plural } from '../base/format';
import type { Advice, Budget } from '../run/advice';
import { highestOf } from '../run/metrics';
import type { Run } from '../run/run';
import type { Settings } from '../run/settings';
import type { Subject } from '../run/subject';
import { recommend, trialsFor, withProcsCured } from './recommend';

type Measured = Pick<Run, 'summary' | 'metrics'>;

/** Up to this many processes are all fitted. Of more, only those are that lead in one of the ways to be the worst. */
const MAX_FITTED = 6;
const BURDENS: ((run: Measured) => number)[] = [
  ({ metrics }) => metrics?.liveRange?.[1] ?? 0,
  ({ summary }) => summary.peakRssBytes ?? 0,
  ({ summary }) => (summary.peakRssBytes ?? 0) - (summary.peakMemoryBytes ?? 0),
  ({ metrics }) => highestOf(metrics?.snapshots ?? [], 'stackBytes') ?? 0,
  ({ summary }) => (summary.allocatedBytes ?? 0) / (summary.wallSeconds ?? Infinity),
  ({ metrics }) => 1 / (metrics?.container.memoryBytes ?? Infinity),
];

export function likelyWorst<Item extends Measured>(runs: Item[]): Item[] {
  if (runs.length <= MAX_FITTED) return runs;
  return [
    ...new Set(
      BURDENS.map((burden) => runs.reduce((most, run) => (burden(run) > burden(most) ? run : most))),
    ),
  ];
}

function holdsFor(subject: Subject, budget: Budget, { gogc, gomemlimit }: Settings): boolean {
  const trials = withProcsCured(trialsFor(subject, budget));
  const limitIsSafe =
    gomemlimit === 'off' || trials.budget.maxMemoryBytes === undefined || gomemlimit <= trials.safeLimit;
  const { failure, settings } = trials.trial({ gogc, gomemlimit });
  return limitIsSafe && !failure && !trials.failureOverWork(settings);
}

export type AdviceForAll = Advice & { worstProcess: string };

/** `count` is how many processes the subjects stand for. */
export function recommendForAll(subjects: Subject[], budget: Budget, count: number): AdviceForAll {
  const rss = (subject: Subject): number => {
    const { program, today } = trialsFor(subject, budget);
    return program.atPeak(today).steady.peakRssBytes ?? Infinity;
  };
  const ranked = subjects
    .map((subject) => ({ subject, rss: rss(subject) }))
    .sort((a, b) => b.rss - a.rss)
    .map(({ subject }) => subject);
  const tried: Subject[] = [];
  for (let worst = ranked[0]; ;) {
    tried.push(worst);
    const advice = recommend(worst, budget);
    const { settings } = advice;
    const failing = settings && ranked.find((other) => other !== worst && !holdsFor(other, budget, settings));
    const named = `Of ${plural(count, 'process', 'processes')}, "${worst.name}" is the worst, and the figures here are its own.`;
    const others =
      count === subjects.length
        ? 'each of the others'
        : 'those that lead in live heap, RSS, stacks and allocation';
    if (count === 1) return { ...advice, worstProcess: worst.name };
    if (!failing)
      return {
        ...advice,
        worstProcess: worst.name,
        reasons: [settings ? `${named} The advice also holds for ${others}.` : named, ...advice.reasons],
      };
    if (tried.includes(failing)) {
      const reason = `What suits one of ${listed(tried.map(({ name }) => `"${name}"`))} does not suit another. Tune each by itself, or give them more memory.`;
      const nothing = {
        settings: null,
        summary: null,
        advised: null,
        stressed: null,
        maxLiveBytes: null,
        snippets: null,
      };
      return { ...advice, ...nothing, worstProcess: worst.name, reasons: [reason] };
    }
    worst = failing;
  }
}
