import { maxOf, percentileOfSorted, sumOf } from '../maths';
import { type Cycle, pauseCpuSeconds, pauseSeconds, type Summary } from '../run/run';
import type { CpuSeconds } from '../units';
import { sortedPauses } from './pauses';

type Given =
  | 'wallSeconds'
  | 'allocatedBytes'
  | 'peakHeapBytes'
  | 'peakMemoryBytes'
  | 'lostObjects'
  | 'outOfMemoryAtSeconds';

/** What the cycles alone do not tell. */
export type RunFacts = Pick<Summary, Given> & { processorSeconds: CpuSeconds | null };

export function summarise(cycles: Cycle[], facts: RunFacts): Summary {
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
    cycles: cycles.length,
    wallSeconds: facts.wallSeconds,
    allocatedBytes: facts.allocatedBytes,
    peakHeapBytes: facts.peakHeapBytes,
    peakLiveBytes: knowsLive ? maxOf(cycles, (cycle) => cycle.liveBytes ?? 0) : null,
    peakMemoryBytes: facts.peakMemoryBytes,
    gcCpuSeconds,
    ...cpu,
    gcCpuShare: facts.processorSeconds ? Math.min(1, gcCpuSeconds / facts.processorSeconds) : null,
    totalPauseSeconds: sumOf(cycles, pauseSeconds),
    maxPauseSeconds: percentileOfSorted(pauses, 1),
    p50PauseSeconds: percentileOfSorted(pauses, 0.5),
    p99PauseSeconds: percentileOfSorted(pauses, 0.99),
    meanFloatingBytes: knowsFloating
      ? sumOf(cycles, (cycle) => cycle.floatingBytes ?? 0) / cycles.length
      : null,
    lostObjects: facts.lostObjects,
    outOfMemoryAtSeconds: facts.outOfMemoryAtSeconds,
  };
}
