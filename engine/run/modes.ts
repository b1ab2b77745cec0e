import { InputError } from '../base/errors';
import { keysOf } from '../base/records';

export const BARRIER_IDS = ['none', 'insertion', 'deletion', 'hybrid', 'hybrid-designed'] as const;
export type BarrierId = (typeof BARRIER_IDS)[number];
export type HeapFormat = 'arena-bitmap' | 'headers' | 'inline-marks';
export type PacerId =
  'at-goal' | 'trigger-ratio' | 'soft-goal' | 'cons-mark-pi' | 'cons-mark-mean' | 'cons-mark-greatest';
export type HeadroomId = 'fixed' | 'proportional';

/** A collector is a choice of strategies, which engine/runtime supplies by these names. No other code asks which collector is running. */
export interface Mode {
  /** The mechanism in a few words, and in a sentence. */
  gist: string;
  about: string;
  concurrentMark: boolean;
  concurrentSweep: boolean;
  barrier: BarrierId;
  /** Scan every stack in the first pause. */
  stackSnapshot: boolean;
  /** Scan the stacks that ran again, in the last pause. */
  stackRescan: boolean;
  /** Walk every span in the last pause, on one processor. */
  spanWalk: boolean;
  /** Green Tea: queue spans of small objects, not the objects. */
  spanMarking: boolean;
  heapFormat: HeapFormat;
  pacing: PacerId;
  softGoalPacing: PacerId | null;
  /** Null before GOMEMLIMIT and its CPU limiter. */
  limitHeadroom: HeadroomId | null;
  /**
   * From Go 1.25, GOMAXPROCS follows the CPU quota if it is not set and go.mod says 1.25 or later. This is the go.mod
   * that is assumed where a workload gives none. A collector that no such release has is without it.
   */
  assumedGoMod?: 24 | 26;
}

const GO_1_1: Mode = {
  gist: 'Stops to mark and sweep',
  about: 'Marks and sweeps with the world stopped',
  concurrentMark: false,
  concurrentSweep: false,
  barrier: 'none',
  stackSnapshot: false,
  stackRescan: false,
  spanWalk: false,
  spanMarking: false,
  heapFormat: 'arena-bitmap',
  pacing: 'at-goal',
  softGoalPacing: null,
  limitHeadroom: null,
};
const GO_1_3: Mode = {
  ...GO_1_1,
  gist: 'Stops to mark',
  about: 'Marks with the world stopped, sweeps concurrently',
  concurrentSweep: true,
};
const GO_1_5: Mode = {
  ...GO_1_3,
  gist: 'Concurrent, re-scans stacks',
  about: 'Marks concurrently under an insertion barrier, then stops to re-scan stacks',
  concurrentMark: true,
  barrier: 'insertion',
  stackRescan: true,
  spanWalk: true,
  pacing: 'trigger-ratio',
};
const GO_1_6: Mode = {
  ...GO_1_5,
  about: 'As go1.5, with no walk over the spans in its pause',
  spanWalk: false,
};
const YUASA: Mode = {
  ...GO_1_6,
  gist: 'Concurrent, snapshots stacks',
  about: 'Stops to snapshot stacks, then marks under a deletion barrier (never shipped in Go)',
  barrier: 'deletion',
  stackRescan: false,
  stackSnapshot: true,
};
const GO_1_8: Mode = {
  ...GO_1_6,
  gist: 'Hybrid barrier, short pauses',
  about: 'The hybrid barrier: each stack is scanned once, concurrently',
  barrier: 'hybrid',
  stackRescan: false,
  softGoalPacing: 'soft-goal',
};
const GO_1_19: Mode = {
  ...GO_1_8,
  gist: 'New pacer and GOMEMLIMIT',
  about: 'Paces by cons/mark, counts roots in the goal, and has GOMEMLIMIT',
  pacing: 'cons-mark-pi',
  softGoalPacing: null,
  limitHeadroom: 'fixed',
};
const GO_1_24: Mode = {
  ...GO_1_19,
  gist: 'A more careful pacer',
  about: 'Paces by the worst recent cons/mark, and keeps 3% under the limit',
  heapFormat: 'headers',
  pacing: 'cons-mark-greatest',
  limitHeadroom: 'proportional',
};

const MAIN_MODES = {
  'go1.1': GO_1_1,
  'go1.3': GO_1_3,
  'go1.5': GO_1_5,
  yuasa: YUASA,
  'go1.8': GO_1_8,
  'go1.19': GO_1_19,
  'go1.24': { ...GO_1_24, assumedGoMod: 24 },
  'go1.26': {
    ...GO_1_24,
    gist: 'Green Tea, as in 1.27 too',
    about: 'Green Tea, in Go 1.26 and 1.27: marks span by span',
    spanMarking: true,
    heapFormat: 'inline-marks',
    assumedGoMod: 26,
  },
  'no-barrier': {
    ...GO_1_24,
    gist: 'Unsafe, loses objects',
    about: 'Marks concurrently with no barrier, and loses objects',
    barrier: 'none',
  },
} satisfies Record<string, Mode>;

/** Releases that differ a little from all of those. They can be asked for by name, and stay out of lists. */
const RELEASE_MODES = {
  'go1.6': GO_1_6,
  'go1.10': {
    ...GO_1_8,
    about: 'The hybrid barrier, with soft and hard goals',
    pacing: 'soft-goal',
    softGoalPacing: null,
  },
  'go1.18': { ...GO_1_19, about: 'Paces by cons/mark, and has no GOMEMLIMIT yet', limitHeadroom: null },
  'go1.20': { ...GO_1_19, about: 'Paces by the mean cons/mark of two cycles', pacing: 'cons-mark-mean' },
  'go1.21': { ...GO_1_24, about: 'As go1.24, before objects had headers', heapFormat: 'arena-bitmap' },
} satisfies Record<string, Mode>;

export const MODES = { ...MAIN_MODES, ...RELEASE_MODES };

export type CollectorId = keyof typeof MODES;
export const COLLECTOR_IDS: readonly CollectorId[] = keysOf(MAIN_MODES);

/** The first minor version of Go that had each collector. */
const FIRST_RELEASES: [minor: number, CollectorId][] = [
  [0, 'go1.1'],
  [3, 'go1.3'],
  [5, 'go1.5'],
  [6, 'go1.6'],
  [8, 'go1.8'],
  [10, 'go1.10'],
  [18, 'go1.18'],
  [19, 'go1.19'],
  [20, 'go1.20'],
  [21, 'go1.21'],
  [22, 'go1.24'],
  [26, 'go1.26'],
];

/** The collector of a release such as `go1.21`, `1.23.4` or `go1.26rc1`; null if the text names none. */
export function collectorOfRelease(text: string): CollectorId | null {
  const minor = /^(?:go)?1\.(\d{1,2})(?:\.\d+|(?:rc|beta)\d+)?$/.exec(text)?.[1];
  return FIRST_RELEASES.findLast(([first]) => first <= Number(minor))?.[1] ?? null;
}

export function parseCollector(text: string): CollectorId {
  const collector = keysOf(MODES).find((id) => id === text.trim()) ?? collectorOfRelease(text.trim());
  if (collector) return collector;
  throw new InputError(
    `there is no collector "${text}"; use a release of Go, or one of ${COLLECTOR_IDS.join(', ')}`,
  );
}
