import { maxOf, percentileOfSorted, sumOf } from '../base/maths';
import { recordOf } from '../base/records';
import type { CpuSeconds } from '../base/units';
import { type Cycle, pauseCpuSeconds, pauseSeconds } from './cycle';
import { FIGURE_KEYS, type Summary } from './figures';
import { sortedPauses } from './pauses';

/** What a run's source knows beside its cycles. A figure that it leaves out is unknown. */
export type RunFacts = Partial<Summary> & { processorSeconds: CpuSeconds | null };

export const ALL_UNKNOWN: Summary = { ...recordOf(FIGURE_KEYS, () => null), latency: null };

export function summarise(cycles: Cycle[], { processorSeconds, ...facts }: RunFacts): Summary {
  const pauses = sortedPauses(cycles);
  const cpu = {
    pauseCpuSeconds: sumOf(cycles, pauseCpuSeconds),
    assistCpuSeconds: sumOf(cycles, (cycle) => cycle.assistCpuSeconds),
    backgroundCpuSeconds: sumOf(cycles, (cycle) => cycle.backgroundCpuSeconds),
    idleCpuSeconds: sumOf(cycles, (cycle) => cycle.idleCpuSeconds),
  };
  const gcCpuSeconds = sumOf(Object.values(cpu), (seconds) => seconds);
  const knowsLive = cycles.some((cycle) => cycle.liveBytes !== null);
  const knowsFloating = cycles.some((cycle) => cycle.floatingBytes !== null);
  return {
    ...ALL_UNKNOWN,
    cycles: cycles.length,
    peakLiveBytes: knowsLive ? maxOf(cycles, (cycle) => cycle.liveBytes ?? 0) : null,
    gcCpuSeconds,
    ...cpu,
    gcCpuShare: processorSeconds ? Math.min(1, gcCpuSeconds / processorSeconds) : null,
    totalPauseSeconds: sumOf(cycles, pauseSeconds),
    maxPauseSeconds: percentileOfSorted(pauses, 1),
    p50PauseSeconds: percentileOfSorted(pauses, 0.5),
    p99PauseSeconds: percentileOfSorted(pauses, 0.99),
    meanFloatingBytes: knowsFloating
      ? sumOf(cycles, (cycle) => cycle.floatingBytes ?? 0) / cycles.length
      : null,
    ...facts,
  };
}
