import { selectPercentile, sumOf } from '../base/maths';
import { recordOf } from '../base/records';
import type { CpuSeconds } from '../base/units';
import { type Cycle, pauseCpuSeconds, pauseSeconds } from './cycle';
import { FIGURE_KEYS, type Summary } from './figures';
import { allPauses } from './pauses';

/** What a run's source knows beside its cycles. A figure that it leaves out is unknown. */
export type RunFacts = Partial<Summary> & { processorSeconds: CpuSeconds | null };

export const ALL_UNKNOWN: Summary = { ...recordOf(FIGURE_KEYS, () => null), latency: null };

/** One pass, since a run may have a million cycles. */
function totalsOf(
  cycles: Cycle[],
): Record<
  'pauseCpu' | 'assistCpu' | 'backgroundCpu' | 'idleCpu' | 'pause' | 'peakLive' | 'floating',
  number
> {
  const totals = {
    pauseCpu: 0,
    assistCpu: 0,
    backgroundCpu: 0,
    idleCpu: 0,
    pause: 0,
    peakLive: 0,
    floating: 0,
  };
  for (const cycle of cycles) {
    totals.pauseCpu += pauseCpuSeconds(cycle);
    totals.assistCpu += cycle.assistCpuSeconds;
    totals.backgroundCpu += cycle.backgroundCpuSeconds;
    totals.idleCpu += cycle.idleCpuSeconds;
    totals.pause += pauseSeconds(cycle);
    totals.peakLive = Math.max(totals.peakLive, cycle.liveBytes ?? 0);
    totals.floating += cycle.floatingBytes ?? 0;
  }
  return totals;
}

export function summarise(cycles: Cycle[], { processorSeconds, ...facts }: RunFacts): Summary {
  const [pauses, totals] = [allPauses(cycles), totalsOf(cycles)];
  const cpu = {
    pauseCpuSeconds: totals.pauseCpu,
    assistCpuSeconds: totals.assistCpu,
    backgroundCpuSeconds: totals.backgroundCpu,
    idleCpuSeconds: totals.idleCpu,
  };
  const gcCpuSeconds = sumOf(Object.values(cpu), (seconds) => seconds);
  const knowsLive = cycles.some((cycle) => cycle.liveBytes !== null);
  const knowsFloating = cycles.some((cycle) => cycle.floatingBytes !== null);
  return {
    ...ALL_UNKNOWN,
    cycles: cycles.length,
    peakLiveBytes: knowsLive ? totals.peakLive : null,
    gcCpuSeconds,
    ...cpu,
    gcCpuShare: processorSeconds ? Math.min(1, gcCpuSeconds / processorSeconds) : null,
    totalPauseSeconds: totals.pause,
    maxPauseSeconds: selectPercentile(pauses, 1),
    p50PauseSeconds: selectPercentile(pauses, 0.5),
    p99PauseSeconds: selectPercentile(pauses, 0.99),
    meanFloatingBytes: knowsFloating ? totals.floating / cycles.length : null,
    ...facts,
  };
}
