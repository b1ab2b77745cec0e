// The one answer: every command, screen and report takes what settings would do from here.
import { recordOf } from '../base/records';
import type { Range } from '../base/units';
import { type Candidate, LIKELIEST } from '../run/candidate';
import type { FigureKey, Summary } from '../run/figures';
import {
  type KnownSteady,
  type Outlook,
  type OutlookMoment,
  STEADY_KEYS,
  type Steady,
  type SteadyKey,
} from '../run/outlook';
import { type Facts, lacksRate } from '../run/prediction';
import type { Settings } from '../run/settings';
import type { Program } from './program';

/** Empirical: whichever candidate is right, the model may be out by these factors. No range is narrower. */
export const MODEL_ERROR: Record<SteadyKey | 'p99LatencySeconds', number> = {
  peakHeapBytes: 1.1,
  peakMemoryBytes: 1.1,
  peakRssBytes: 1.1,
  cyclesPerMinute: 1.2,
  gcCpuShare: 1.45,
  p99LatencySeconds: 2.5,
};

/** From the least of the values to the most. The first is the likeliest's. */
export function rangeOver(values: number[], error: number): Range {
  return [Math.min(...values, values[0] / error), Math.max(...values, values[0] * error)];
}

const CPU_FIGURES: FigureKey[] = [
  'gcCpuShare',
  'gcCpuSeconds',
  'assistCpuSeconds',
  'backgroundCpuSeconds',
  'idleCpuSeconds',
];

/** Evidence with no clock is played at an assumed rate. Sizes hardly depend on that, but nothing in time may be shown. */
export function knownSummary(basis: Facts | null, summary: Summary): Summary {
  return lacksRate(basis) ? { ...summary, ...recordOf(CPU_FIGURES, () => null) } : summary;
}

export function knownSteady(basis: Facts | null, steady: KnownSteady): KnownSteady {
  return lacksRate(basis) ? { ...steady, cyclesPerMinute: null, gcCpuShare: null } : steady;
}

/** The memory of a stretch at its fullest, with the rates of its mean. */
export function usualOf(program: Program, settings: Settings, candidate = LIKELIEST, isLast = false): Steady {
  const { cyclesPerMinute, gcCpuShare } = program.settled(
    isLast ? 'lastMean' : 'mean',
    settings,
    candidate,
  ).steady;
  return {
    ...program.settled(isLast ? 'lastFullest' : 'fullest', settings, candidate).steady,
    cyclesPerMinute,
    gcCpuShare,
  };
}

/** A higher live heap is collected earlier, which must not pass for less memory than is usual. */
export function peakOf(program: Program, settings: Settings, candidate = LIKELIEST): Steady {
  const [usual, peak] = (['fullest', 'peak'] as const).map(
    (level) => program.settled(level, settings, candidate).steady,
  );
  return {
    ...peak,
    ...recordOf(['peakHeapBytes', 'peakMemoryBytes', 'peakRssBytes'], (key) =>
      peak[key] === null ? null : Math.max(peak[key], usual[key] ?? 0),
    ),
  };
}

/** `candidates` is for a caller that cannot wait for the ranges. */
export function outlookOf(
  program: Program,
  settings: Settings,
  candidates: Candidate[] = program.candidates,
): Outlook {
  const momentOf = (figuresOf: typeof peakOf): OutlookMoment => {
    const all = candidates.map((each) => knownSteady(program.basis, figuresOf(program, settings, each)));
    const range = recordOf(STEADY_KEYS, (key): Range | null => {
      const values = all.flatMap((figures) => figures[key] ?? []);
      if (values.length < all.length) return null;
      const [low, high] = rangeOver(values, program.basis ? MODEL_ERROR[key] : 1);
      return [low, key === 'gcCpuShare' ? Math.min(1, high) : high];
    });
    return { ...all[0], range };
  };
  return { usual: momentOf(usualOf), peak: momentOf(peakOf) };
}
