// Evidence with no clock is played at an assumed rate. Sizes hardly depend on that, but nothing in time may be shown.
import { recordOf } from '../base/records';
import type { FigureKey, Summary } from '../run/figures';
import type { Basis, KnownSteady } from '../run/prediction';

const CPU_FIGURES: FigureKey[] = [
  'gcCpuShare',
  'gcCpuSeconds',
  'assistCpuSeconds',
  'backgroundCpuSeconds',
  'idleCpuSeconds',
];

/** From this doubt on, what marking costs was not seen at all. */
export const GUESSED_FROM = 3;

export function lacksRate(basis: Basis | null): boolean {
  return basis?.doubt.rate === null;
}

export function knownSummary(basis: Basis | null, summary: Summary): Summary {
  return lacksRate(basis) ? { ...summary, ...recordOf(CPU_FIGURES, () => null) } : summary;
}

export function knownSteady(basis: Basis | null, steady: KnownSteady): KnownSteady {
  return lacksRate(basis) ? { ...steady, cyclesPerMinute: null, gcCpuShare: null } : steady;
}

/** How many times more GC CPU there may be than is predicted, beyond the model's own error. */
export function cpuDoubt(basis: Basis | null): number {
  if (!basis) return 1;
  // The two are independent, so their logarithms add as errors do.
  return Math.exp(Math.hypot(Math.log(basis.doubt.gcCpu), Math.log(basis.doubt.rate ?? 1)));
}
