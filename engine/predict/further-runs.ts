// One run cannot tell how a program itself answers to other settings: a sync.Pool gives way under a limit, and refills
// when cycles are frequent. Each further run shows that at its own settings.
import { InputError } from '../base/errors';
import { LIMITS } from '../base/limits';
import { clamp, maxOf, sumOf } from '../base/maths';
import { recordOf } from '../base/records';
import type { Bytes, Range } from '../base/units';
import type { Evidence } from '../evidence/observation';
import { HIDDEN_UNKNOWNS, LIKELIEST } from '../run/candidate';
import type { Steady } from '../run/outlook';
import type { Basis, ProgramResponse } from '../run/prediction';
import { withReleasedKeys } from '../run/released-basis';
import { parseWorkload } from '../workload/parse';
import { planWorkload } from '../workload/plan';
import { type EvidenceOptions, type Fit, fitEvidence } from './fit';
import { stepsOf } from './fit/steps';
import { peakOf } from './outlook';
import { Program } from './program';
import { nominalGoal } from './response';

/** Fewer cycles than this give no rate. */
const MIN_CYCLES = 3;
/** Empirical: the highest live heaps of two runs of one program differ by up to this ratio by chance. */
const CHANCE_RATIO = 1.2;
/** A program whose cycles come this much faster than the model's is making its own garbage, and takes longer too. */
const REFILL_RATIO = 1.3;
/** Goals within this ratio are about the same settings, and there two runs should agree to within the second. */
const SAME_GOAL_RATIO = 1.15;
const SAME_RUN_RATIO = 2;
/** No setting changes what a cycle costs by this much more than the model says. */
const SAME_PROGRAM_RATIO = 4;
const FACTOR_RANGE: Range = [0.02, 50];

function peakLive({ observations }: Evidence): Bytes {
  return maxOf(stepsOf(observations), (step) => step.liveBytes);
}

function programFor({ workload, basis }: Fit): Program {
  return new Program(planWorkload(parseWorkload(workload)), basis);
}

function ratio(seen: number, modelled: number): number {
  return seen > 0 && modelled > 0 ? clamp(seen / modelled, ...FACTOR_RANGE) : 1;
}

function responseIn(other: Evidence, first: Evidence, program: Program, basis: Basis): ProgramResponse {
  const own = fitEvidence(other);
  const settings = own.basis.recorded;
  const goalBytes = nominalGoal(basis, settings);
  // Fewer cycles may only have missed the peak, so more room is never taken to shrink the live heap.
  const isTighter = goalBytes < nominalGoal(basis, basis.recorded);
  const seenLive = ratio(peakLive(other), peakLive(first));
  const live = (isTighter ? seenLive * CHANCE_RATIO < 1 : seenLive > CHANCE_RATIO) ? seenLive : 1;

  let [rate, markCost, duration] = [1, 1, 1];
  if (other.observations.length >= MIN_CYCLES) {
    const seen = programFor(own).settled('mean', settings).steady;
    const modelled = (): Steady =>
      program.settled('mean', settings, { ...LIKELIEST, live, rate, markCost }).steady;
    // Cycles that take time delay the next ones, so each figure is corrected twice.
    for (let round = 0; round < 2; round++) {
      const before = modelled();
      markCost = ratio(
        markCost * (seen.gcCpuShare / seen.cyclesPerMinute),
        before.gcCpuShare / before.cyclesPerMinute,
      );
      rate = ratio(rate * seen.cyclesPerMinute, modelled().cyclesPerMinute);
    }
  }
  const variation = { ...LIKELIEST, live, rate, markCost };
  if (rate > REFILL_RATIO && first.fromProcessStart && other.fromProcessStart) {
    const cycles = sumOf(other.observations, (each) => each.cycles);
    duration = Math.max(1, ratio(cycles, program.totals(settings, variation).summary.cycles ?? 0));
  }
  const highest = maxOf(
    basis.candidates.filter(({ unknown }) => unknown === null || HIDDEN_UNKNOWNS.includes(unknown)),
    (each) => peakOf(program, settings, { ...each, live, rate, markCost }).peakRssBytes ?? Infinity,
  );
  const outsideBytes = Math.max(0, (own.basis.recordedRssBytes ?? 0) - highest);
  return { goalBytes, live, rate, duration, markCost, outsideBytes };
}

function isWithin(factor: number, bound: number): boolean {
  return factor <= bound && factor >= 1 / bound;
}

/** Whether a run differs from the first by more than its settings can explain. */
function disagrees({ goalBytes, live, rate, markCost }: ProgramResponse, basis: Basis): boolean {
  return isWithin(goalBytes / nominalGoal(basis, basis.recorded), SAME_GOAL_RATIO)
    ? !isWithin(live, SAME_RUN_RATIO) || !isWithin(rate * markCost, SAME_RUN_RATIO)
    : !isWithin(markCost, SAME_PROGRAM_RATIO);
}

/** A run that disagrees may make a prediction worse, but never better. */
function onlyWorse(response: ProgramResponse): ProgramResponse {
  return { ...response, ...recordOf(['live', 'rate', 'markCost'], (key) => Math.max(1, response[key])) };
}

/** A fit to the first run, which predictions bend towards each of the others as they come near its settings. */
export function fitRuns(first: Evidence, others: Evidence[], options: EvidenceOptions = {}): Fit {
  if (others.length > LIMITS.fittedRuns)
    throw new InputError(`a fit takes at most ${LIMITS.fittedRuns} further runs`);
  const fit = fitEvidence(first, { ...options, others });
  if (others.length === 0) return fit;

  // The further runs are of the program as it is, whatever a scale asks about.
  const program = programFor(
    options.scales?.length ? fitEvidence(first, { ...options, scales: [], others }) : fit,
  );
  const seen = others.map((other) => responseIn(other, first, program, fit.basis));
  const responses = seen.map((response) => (disagrees(response, fit.basis) ? onlyWorse(response) : response));
  const highest = Math.max(
    fit.basis.anchor.peakLive,
    ...others.map((other, index) =>
      responses[index].live === 1 ? ratio(peakLive(other), peakLive(first)) : 1,
    ),
  );
  const caveats = [
    ...fit.basis.caveats,
    ...others
      .filter((_, index) => disagrees(seen[index], fit.basis))
      .map(
        ({ name }) =>
          `"${name}" differs from the first run by more than its settings explain, so the worse of the two is assumed. Check that both are of one program, under the same load.`,
      ),
    ...(responses.some(({ duration }) => duration > 1)
      ? ["The runs start at the process's first cycle, so they are taken to have done the same work."]
      : []),
  ];
  const anchor = { ...fit.basis.anchor, peakLive: highest };
  return {
    ...fit,
    basis: withReleasedKeys({ ...fit.basis, caveats, responses, anchor }, options.latency ?? null),
  };
}
