import { FORMAT_COSTS } from '../heap/formats';
import { median, sumOf } from '../maths';
import { HEAP_MINIMUM } from '../pacer/pacing';
import type { Cycle, GoalSource, LogFormat } from '../run/run';
import type { Gogc, KnownSettings } from '../settings';
import { MiB } from '../units';

/** A goal and what it was computed from, in the log's own truncated MiB. */
interface Evidence {
  cycle: Cycle;
  goal: number;
  start: number;
  live: number;
  /** Go 1.19 prints more stack than it counts, so only the globals are sure to count. */
  leastRoots: number;
  mostRoots: number;
  /** From Go 1.18 a goal by GOGC is at least 1 MiB over the live heap, except at the very start. */
  leastRoom: number;
}

/** Where several values fit the goals equally, people are likelier to have set the earlier. */
const USUAL_GOGC = [100, 200, 50, 400, 25, 300, 150, 75, 80, 10, 20, 500, 800, 1000, 2000];
const MOST_EVIDENCE = 600;
// Weights of evidence, in unexplained goals. The first goal is the minimum heap, which is GOGC's alone.
const FIRST_GOAL_WEIGHT = 3;
const LATE_START = 0.1;
const EXACT_FIT = 0.02;
const ASSUMPTION = 0.5;
const ODDNESS_PER_GOAL = 0.15;
/** Span records, mark bits and unusable span ends, for a heap of middling objects. */
const RECORDS_PER_HEAP_BYTE = 0.06;

function evidenceOf(cycles: Cycle[], format: LogFormat): Evidence[] {
  const modern = format === 'go1.18';
  return cycles.flatMap((cycle, index): Evidence[] => {
    const previous = cycles[index - 1]?.n === cycle.n - 1 ? cycles[index - 1] : undefined;
    // Before Go 1.9 a forced cycle printed its own starting heap as the goal.
    const stale = cycle.trigger === 'forced' && cycle.markSeconds === 0;
    if (cycle.goalBytes === null || stale || (!previous && cycle.n !== 1)) return [];
    const roots = previous ?? cycle;
    return [
      {
        cycle,
        goal: cycle.goalBytes / MiB,
        start: Math.floor(cycle.heapStartBytes / MiB),
        live: (previous?.liveBytes ?? 0) / MiB,
        leastRoots: (roots.globalsBytes ?? 0) / MiB,
        mostRoots: modern ? (roots.rootBytes ?? 0) / MiB + 2 : 0,
        leastRoom: modern && previous ? 1 : 0,
      },
    ];
  });
}

function judge(evidence: Evidence, gogc: number): GoalSource | 'refuted' {
  const { goal, start, live, leastRoots, mostRoots, leastRoom } = evidence;
  const growth = gogc / 100;
  const minimum = Math.floor((HEAP_MINIMUM / MiB) * growth);
  const least = Math.floor(Math.max(live + (live + leastRoots) * growth, live + leastRoom));
  const most = Math.max(live + 1 + (live + 1 + mostRoots) * growth, live + 1 + leastRoom);
  if (goal < Math.max(least, minimum)) return 'limit';
  if (goal === minimum && least < minimum) return 'minimum';
  if (goal < most) return 'gogc';
  // A cycle that starts at its goal, or past it after a large allocation, has the goal moved beyond the heap.
  return goal >= start && goal <= start + 1 ? 'runway' : 'refuted';
}

function candidates(evidence: Evidence[]): number[] {
  const estimates = evidence.flatMap(({ goal, live, leastRoots }) => [
    (100 * (goal - live)) / (live + 0.5 + leastRoots),
    ...(live < 2 ? [(100 * goal) / (HEAP_MINIMUM / MiB)] : []),
  ]);
  const rounded = (step: number): number[] =>
    estimates.map((value) => Math.max(0, Math.round(value / step) * step));
  return [...new Set([...USUAL_GOGC, ...rounded(50), ...rounded(10), ...rounded(5), ...rounded(1)])];
}

/** How far a goal under GOGC's is from what one limit, which left about `cap`, would explain: 0 to 1. */
function limitMisfit({ goal, live }: Evidence, cap: number): number {
  const distance = (Math.abs(goal - cap) - 1) / cap;
  if (goal <= live + 1 || distance < 0.04) return 0;
  return distance < 0.25 ? 0.2 : 1;
}

/** Counts the goals that a setting leaves unexplained, with a little more for each thing that it must assume. */
function implausibility(evidence: Evidence[], gogc: Gogc, hasLimit: boolean): number {
  const verdicts = evidence.map((each) => (gogc === 'off' ? 'limit' : judge(each, gogc)));
  const limited = evidence.filter((each, index) => verdicts[index] === 'limit' && each.goal > each.live + 1);
  const cap = limited.length > 0 ? median(limited.map(({ goal }) => goal)) : Infinity;
  const unexplained = sumOf([...evidence.entries()], ([index, each]) => {
    const verdict = verdicts[index];
    if (verdict === 'refuted') return each.cycle.n === 1 ? FIRST_GOAL_WEIGHT : 1;
    if (verdict === 'limit') return hasLimit ? limitMisfit(each, cap) : 1;
    if (verdict === 'runway') return LATE_START;
    return hasLimit && each.goal > 1.3 * cap + 2 && each.goal > each.live + 2 ? 1 : -EXACT_FIT;
  });
  const isUsual = gogc === 'off' || USUAL_GOGC.includes(gogc);
  const oddness = isUsual ? 0 : ASSUMPTION + ODDNESS_PER_GOAL * evidence.length;
  return unexplained + oddness + (verdicts.includes('limit') ? ASSUMPTION : 0);
}

function bestGogc(all: Evidence[], hasLimit: boolean): Gogc {
  // Under a limit only the first cycles may show GOGC, so they always count.
  const stride = Math.ceil(all.length / MOST_EVIDENCE);
  const evidence = all.filter((_, index) => index < 20 || index % stride === 0);
  const choices: Gogc[] = hasLimit ? ['off', ...candidates(evidence)] : candidates(evidence);
  const scores = choices.map((gogc) => implausibility(evidence, gogc, hasLimit));
  return choices[scores.indexOf(Math.min(...scores))];
}

/** Earlier formats print no goal, or one from an estimate of the live heap that they do not print. */
function hasExactGoals(format: LogFormat): boolean {
  return format === 'go1.6' || format === 'go1.18';
}

/** A rough GOGC from how far the heap grew between cycles. */
function gogcByGrowth(cycles: Cycle[]): Gogc | null {
  const growths = cycles.slice(1).flatMap((cycle, index) => {
    const live = cycles[index].liveBytes ?? 0;
    const telling = live >= 8 * MiB && cycle.trigger === 'heap' && cycle.n === cycles[index].n + 1;
    return telling ? [(cycle.goalBytes ?? cycle.heapStartBytes) / live - 1] : [];
  });
  return growths.length > 1 ? Math.max(25, Math.round(median(growths) * 4) * 25) : null;
}

/** Says, on each cycle, which rule its goal fits under this GOGC. */
export function markGoalSources(cycles: Cycle[], format: LogFormat, gogc: Gogc | null): void {
  if (gogc === null || !hasExactGoals(format)) return;
  for (const evidence of evidenceOf(cycles, format)) {
    const verdict = gogc === 'off' ? 'limit' : judge(evidence, gogc);
    const possible = verdict !== 'refuted' && (verdict !== 'limit' || format === 'go1.18');
    evidence.cycle.goalSource = possible ? verdict : null;
  }
}

/** The goal that a limit left for the heap, in bytes; null if no limit shows. */
export function limitedGoal(cycles: Cycle[], format: LogFormat, gogc: Gogc): number | null {
  if (format !== 'go1.18') return null;
  const limited = evidenceOf(cycles, format).filter(
    (each) => gogc === 'off' || judge(each, gogc) === 'limit',
  );
  if (limited.length === 0) return null;
  // Once the live heap passes it, the goal follows the live heap and says only that the limit is lower.
  const free = limited.filter(({ goal, live }) => goal > live).map(({ goal }) => goal);
  return (
    ((free.length > 0 ? median(free) : limited.reduce((least, { goal }) => Math.min(least, goal), Infinity)) +
      0.5) *
    MiB
  );
}

/** GOGC and GOMEMLIMIT as the goals reveal them. A limit that never bound does not show, and reads as off. */
export function inferSettings(
  cycles: Cycle[],
  format: LogFormat,
): Pick<KnownSettings, 'gogc' | 'gomemlimit'> {
  if (cycles.length === 0) return { gogc: null, gomemlimit: null };
  if (!hasExactGoals(format)) return { gogc: gogcByGrowth(cycles), gomemlimit: 'off' };
  if (cycles.every((cycle) => cycle.goalBytes === null)) return { gogc: 'off', gomemlimit: 'off' };
  const evidence = evidenceOf(cycles, format);
  const gogc = evidence.length > 0 ? bestGogc(evidence, format === 'go1.18') : null;
  if (gogc === null) return { gogc, gomemlimit: format === 'go1.18' ? null : 'off' };
  const goal = limitedGoal(cycles, format, gogc);
  if (goal === null) return { gogc, gomemlimit: 'off' };
  const stacks = median(cycles.map((cycle) => cycle.stackBytes ?? 0));
  const limit = goal * (1.03 + RECORDS_PER_HEAP_BYTE) + FORMAT_COSTS.headers.runtimeBytes + 2 * stacks;
  return { gogc, gomemlimit: Math.round(limit / MiB) * MiB };
}
