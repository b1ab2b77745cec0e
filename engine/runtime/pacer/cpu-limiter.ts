import { clamp } from '../../base/maths';
import type { CpuSeconds } from '../../base/units';

const CAPACITY_PER_PROC: CpuSeconds = 1;
/** Marking goes in slices here, which leave a full bucket a little short of its brim. */
const FULL_WITHIN: CpuSeconds = 1e-3;

/**
 * mgclimit.go, accumulate. A leaky bucket that GC time fills and the program's time drains. While it is full there are no
 * assists, which holds GC to about half the CPU and lets memory pass the limit.
 */
export class CpuLimiter {
  private fill: CpuSeconds = 0;
  private readonly capacity: CpuSeconds;

  constructor(procs: number, enabled: boolean) {
    this.capacity = enabled ? procs * CAPACITY_PER_PROC : Infinity;
  }

  /** How much more time GC may take than the program gets. */
  get headroom(): CpuSeconds {
    return this.capacity - this.fill;
  }

  get isLimiting(): boolean {
    return this.headroom < FULL_WITHIN;
  }

  account(programCpu: CpuSeconds, gcCpu: CpuSeconds): void {
    this.fill = clamp(this.fill + gcCpu - programCpu, 0, this.capacity);
  }
}
