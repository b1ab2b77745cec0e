import type { HeapFormat } from '../heap/formats';
import { AtGoalPacing } from '../pacer/at-goal-pacing';
import { ConsMarkPacing, greatestRecent, proportionalIntegral } from '../pacer/cons-mark-pacing';
import { fixedHeadroom, type Headroom, proportionalHeadroom } from '../pacer/memory-limit';
import type { PacingFactory } from '../pacer/pacing';
import { TriggerRatioPacing } from '../pacer/trigger-ratio-pacing';
import type { Settings } from '../settings';
import { type Barrier, BARRIERS, type BarrierId } from './barriers';

export const COLLECTOR_IDS = [
  'go1.1',
  'go1.3',
  'go1.5',
  'yuasa',
  'go1.8',
  'go1.19',
  'go1.24',
  'go1.26',
  'no-barrier',
] as const;
export type CollectorId = (typeof COLLECTOR_IDS)[number];

/** A collector is a choice of strategies. No other code asks which collector is running. */
export interface Mode {
  about: string;
  concurrentMark: boolean;
  concurrentSweep: boolean;
  barrier: BarrierId;
  /** Scan every stack in the first pause. */
  stackSnapshot: boolean;
  /** Scan the stacks that ran again, in the last pause. */
  stackRescan: boolean;
  /** Green Tea: queue spans of small objects, not the objects. */
  spanMarking: boolean;
  heapFormat: HeapFormat;
  pacing: PacingFactory;
  softGoalPacing: PacingFactory | null;
  /** Null before GOMEMLIMIT and its CPU limiter. */
  limitHeadroom: Headroom | null;
}

const GO_1_1: Mode = {
  about: 'Marks and sweeps with the world stopped',
  concurrentMark: false,
  concurrentSweep: false,
  barrier: 'none',
  stackSnapshot: false,
  stackRescan: false,
  spanMarking: false,
  heapFormat: 'arena-bitmap',
  pacing: (growth) => new AtGoalPacing(growth),
  softGoalPacing: null,
  limitHeadroom: null,
};
const GO_1_3: Mode = {
  ...GO_1_1,
  about: 'Marks with the world stopped, sweeps concurrently',
  concurrentSweep: true,
};
const GO_1_5: Mode = {
  ...GO_1_3,
  about: 'Marks concurrently under an insertion barrier, then stops to re-scan stacks',
  concurrentMark: true,
  barrier: 'insertion',
  stackRescan: true,
  pacing: (growth) => new TriggerRatioPacing(growth, false),
};
const YUASA: Mode = {
  ...GO_1_5,
  about: 'Stops to snapshot stacks, then marks under a deletion barrier (never shipped in Go)',
  barrier: 'deletion',
  stackRescan: false,
  stackSnapshot: true,
};
const GO_1_8: Mode = {
  ...GO_1_5,
  about: 'The hybrid barrier: each stack is scanned once, concurrently',
  barrier: 'hybrid',
  stackRescan: false,
  softGoalPacing: (growth) => new TriggerRatioPacing(growth, true),
};
const GO_1_19: Mode = {
  ...GO_1_8,
  about: 'Paces by cons/mark, counts roots in the goal, and has GOMEMLIMIT',
  pacing: (growth, globals) => new ConsMarkPacing(growth, proportionalIntegral(), globals),
  softGoalPacing: null,
  limitHeadroom: fixedHeadroom,
};
const GO_1_24: Mode = {
  ...GO_1_19,
  about: 'Paces by the worst recent cons/mark, and keeps 3% under the limit',
  heapFormat: 'headers',
  pacing: (growth, globals) => new ConsMarkPacing(growth, greatestRecent(), globals),
  limitHeadroom: proportionalHeadroom,
};

export const MODES: Record<CollectorId, Mode> = {
  'go1.1': GO_1_1,
  'go1.3': GO_1_3,
  'go1.5': GO_1_5,
  yuasa: YUASA,
  'go1.8': GO_1_8,
  'go1.19': GO_1_19,
  'go1.24': GO_1_24,
  'go1.26': {
    ...GO_1_24,
    about: 'Green Tea: marks span by span',
    spanMarking: true,
    heapFormat: 'inline-marks',
  },
  'no-barrier': {
    ...GO_1_24,
    about: 'Marks concurrently with no barrier, and loses objects',
    barrier: 'none',
  },
};

/** The part of a mode that decides whether marking is correct. */
export interface MarkPolicy extends Pick<
  Mode,
  'concurrentMark' | 'stackSnapshot' | 'stackRescan' | 'spanMarking'
> {
  barrier: Barrier;
}

/** A mode with the settings' switches applied. */
export type Collector = MarkPolicy &
  Pick<Mode, 'concurrentSweep' | 'heapFormat' | 'pacing' | 'limitHeadroom'>;

export function collectorFor(settings: Settings): Collector {
  const mode = MODES[settings.collector];
  const designed = mode.barrier === 'hybrid' && settings.hybridBarrier === 'designed';
  return {
    ...mode,
    barrier: BARRIERS[designed ? 'hybrid-designed' : mode.barrier],
    concurrentMark: mode.concurrentMark && settings.gcstoptheworld < 1,
    concurrentSweep: mode.concurrentSweep && settings.gcstoptheworld < 2,
    pacing: (settings.softGoal && mode.softGoalPacing) || mode.pacing,
  };
}
