// A cycle sees the live heap only once. If nearly all that was allocated survived up to one cycle, and the next found less,
// then the heap went on growing for a while and fell. In another run a cycle may come just then.
import type { FittedPhase } from './workload-text';

/** Empirical: from this share of allocation surviving, the program is building something. */
const BUILDING = 0.8;

/** The phases, with each such fall placed half way between its two cycles, since any moment is as likely as another. */
export function withUnseenPeaks(phases: FittedPhase[]): FittedPhase[] {
  return phases.flatMap((phase, index) => {
    const before = phases[index - 1] as FittedPhase | undefined;
    const grown = before && !before.warmUp ? before.liveTo - before.liveFrom : 0;
    const survival = Math.min(1, grown / (before?.allocatedBytes ?? 1));
    if (!(survival >= BUILDING) || phase.liveTo >= phase.liveFrom || phase.forcedCycles > 0) return [phase];
    const half = { ...phase, seconds: phase.seconds / 2, allocatedBytes: phase.allocatedBytes / 2 };
    return [
      { ...half, liveTo: phase.liveFrom + Math.min(grown, survival * half.allocatedBytes) },
      { ...half, liveFrom: phase.liveTo },
    ];
  });
}
