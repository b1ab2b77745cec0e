// A long workload says the same in far fewer cycles, so that its totals can be had at a cost that does not follow its length.
import { maxOf, sumOf } from '../base/maths';
import type { Bytes } from '../base/units';
import type { Phase, Workload } from './schema';

/** About this many cycles are played. */
const CYCLES = 400;

function allocatedIn({ allocations, duration, warmUp }: Phase): Bytes {
  return warmUp ? 0 : sumOf(allocations, ({ rate }) => (rate.from + rate.to) / 2) * duration;
}

/** The workload with shorter phases, and how many times its totals the whole has. `cycles` is how many the whole takes. */
export function abridged(workload: Workload, cycles: number): { workload: Workload; times: number } {
  if (cycles <= 2 * CYCLES) return { workload, times: 1 };
  const all = sumOf(workload.phases, allocatedIn);
  const phases = workload.phases.map((phase) => {
    // A phase keeps the time for a cycle to see it, and for its heap to grow.
    const growth = maxOf(phase.allocations, ({ retain, rate }) =>
      retain && rate.to > 0 ? (retain.to - retain.from) / rate.to / phase.duration : 0,
    );
    const share = Math.max(CYCLES / cycles, all / cycles / allocatedIn(phase), growth);
    return share < 1 ? { ...phase, duration: phase.duration * share } : phase;
  });
  return { workload: { ...workload, phases }, times: all / sumOf(phases, allocatedIn) || 1 };
}
