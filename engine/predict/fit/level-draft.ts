// Metrics show cycles only in the mass, so they give a level state directly: the usual cycle, and the fullest.
import { clamp, percentile, sumOf } from '../../base/maths';
import { type Evidence, exactly, type Observation } from '../../evidence/observation';
import type { Trigger } from '../../run/cycle';
import { USUAL_PHASE } from '../settle/levels';
import type { FittedPhase, FittedWorkload } from './workload-text';

/** A series is played for as many cycles as it had, up to the most. One look at the heap is played until the pacer has settled. */
const MAX_CYCLES = 400;
const MIN_CYCLES = 16;
/** The fullest heap is held for this many cycles, at a rate that this share of the evidence stayed under. */
const FULLEST_CYCLES = 2;
const BUSY_SHARE = 0.9;

function secondsOf({ before, marking }: Observation): number {
  return before.seconds + marking.seconds;
}

function allocatedIn({ before, marking }: Observation): number {
  return before.allocatedBytes.value + marking.allocatedBytes.value;
}

/** The evidence as one cycle, which is the mean of them all. */
export function asUsualCycle(evidence: Evidence): Evidence {
  const { observations } = evidence;
  const count = (some: Observation[]): number => sumOf(some, ({ cycles }) => cycles);
  const mean = (value: (each: Observation) => number): number =>
    sumOf(observations, (each) => value(each) * each.cycles) / count(observations);
  const marking = {
    seconds: mean((each) => each.marking.seconds),
    allocatedBytes: exactly(mean((each) => each.marking.allocatedBytes.value)),
    cpu: mean((each) => each.marking.cpu),
    assistCpu: mean((each) => each.marking.assistCpu),
    idleCpu: mean((each) => each.marking.idleCpu),
  };
  const between = (whole: (each: Observation) => number, during: number): number =>
    Math.max(0, sumOf(observations, whole) / count(observations) - during);
  const isMostly = (own: Trigger): boolean =>
    2 * count(observations.filter((each) => each.trigger === own)) > count(observations);
  const trigger = (['time', 'forced'] as const).find(isMostly) ?? 'heap';
  const usual: Observation = {
    ...observations[observations.length - 1],
    cycles: 1,
    trigger,
    before: {
      seconds: between(secondsOf, marking.seconds),
      allocatedBytes: exactly(between(allocatedIn, marking.allocatedBytes.value)),
    },
    marking,
    pauseCpu: mean((each) => each.pauseCpu),
    markedBytes: exactly(mean((each) => each.markedBytes.value)),
    stackBytes: exactly(mean((each) => each.stackBytes?.value ?? 0)),
  };
  return { ...evidence, observations: [usual] };
}

export function levelCycles({ observations, averaged }: Evidence): number {
  const seen = Math.round(sumOf(observations, ({ cycles }) => cycles));
  return averaged?.isSeries ? clamp(seen, 2 * FULLEST_CYCLES, MAX_CYCLES) : MIN_CYCLES;
}

/** `draft` was fitted to the usual cycle. It is made to last, and to end with the fullest heap that the evidence shows. */
export function asLevel(draft: FittedWorkload, evidence: Evidence): FittedWorkload {
  const { observations } = evidence;
  const [warmUp, between] = draft.phases;
  const [usual] = asUsualCycle(evidence).observations;
  const rate = between.allocatedBytes / between.seconds;
  const lasting = (cycles: number, name: string, pace = 1): FittedPhase => ({
    ...between,
    name,
    seconds: (cycles * allocatedIn(usual)) / (rate * pace) || cycles * secondsOf(usual),
    allocatedBytes: cycles * allocatedIn(usual),
    markRate: between.markRate * pace,
    forcedCycles: cycles * between.forcedCycles,
  });
  const high = (value: (each: Observation) => number, share: number): number =>
    Math.max(1, percentile(observations.map(value), share) / value(usual) || 1);
  const fuller = high((each) => each.markedBytes.value, 1);
  const pace = high((each) => allocatedIn(each) / secondsOf(each), BUSY_SHARE);
  const live = between.liveTo * fuller;
  const growing = Math.max(1, (live - between.liveTo) / allocatedIn(usual) || 0);
  const goroutines = Math.round(between.goroutines * high((each) => each.stackBytes?.value ?? 0, 1));
  return {
    ...draft,
    phases: [
      warmUp,
      lasting(levelCycles(evidence) - FULLEST_CYCLES - 1, USUAL_PHASE),
      { ...lasting(growing, 'filling'), liveTo: live },
      { ...lasting(FULLEST_CYCLES * fuller, 'fullest', pace), liveFrom: live, liveTo: live, goroutines },
    ],
  };
}
