import { InputError } from '../base/errors';

export const BARRIER_IDS = ['none', 'insertion', 'deletion', 'hybrid', 'hybrid-designed'] as const;
export type BarrierId = (typeof BARRIER_IDS)[number];
export type HeapFormat = 'arena-bitmap' | 'headers' | 'inline-marks';
export type PacerId = 'at-goal' | 'trigger-ratio' | 'soft-goal' | 'cons-mark-pi' | 'cons-mark-greatest';
export type HeadroomId = 'fixed' | 'proportional';

/** A collector is a choice of strategies, which engine/runtime supplies by these names. No other code asks which collector is running. */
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
  pacing: PacerId;
  softGoalPacing: PacerId | null;
  /** Null before GOMEMLIMIT and its CPU limiter. */
  limitHeadroom: HeadroomId | null;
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
  pacing: 'at-goal',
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
  pacing: 'trigger-ratio',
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
  softGoalPacing: 'soft-goal',
};
const GO_1_19: Mode = {
  ...GO_1_8,
  about: 'Paces by cons/mark, counts roots in the goal, and has GOMEMLIMIT',
  pacing: 'cons-mark-pi',
  softGoalPacing: null,
  limitHeadroom: 'fixed',
};
const GO_1_24: Mode = {
  ...GO_1_19,
  about: 'Paces by the worst recent cons/mark, and keeps 3% under the limit',
  heapFormat: 'headers',
  pacing: 'cons-mark-greatest',
  limitHeadroom: 'proportional',
};

export const MODES = {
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
} satisfies Record<string, Mode>;

export type CollectorId = keyof typeof MODES;
export const COLLECTOR_IDS = Object.keys(MODES) as readonly CollectorId[];

export function parseCollector(text: string): CollectorId {
  const collector = COLLECTOR_IDS.find((id) => id === text.trim());
  if (collector) return collector;
  throw new InputError(`there is no collector "${text}"; use one of ${COLLECTOR_IDS.join(', ')}`);
}
