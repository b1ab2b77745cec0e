import type { CpuSeconds, Seconds } from '../../base/units';

/** Linux's cpu.max: a quota is CPU time in each period of this length. */
export const QUOTA_PERIOD: Seconds = 0.1;

/** A CPU quota, for a model that moves in stretches of even use. */
export class Quota {
  throttledSeconds: Seconds = 0;
  private intoPeriod: Seconds = 0;
  private used: CpuSeconds = 0;

  constructor(private readonly cores: number) {}

  /** Spends `cpu` over `seconds` of running. Returns how much longer that takes, for waiting on later periods. */
  spend(seconds: Seconds, cpu: CpuSeconds): Seconds {
    if (seconds <= 0) return 0;
    const [allowance, rate] = [this.cores * QUOTA_PERIOD, cpu / seconds];
    // Returns the running time that is left once this period is over, and the stall at its end.
    const finishPeriod = (left: Seconds): [Seconds, Seconds] => {
      const toEnd = QUOTA_PERIOD - this.intoPeriod;
      const runs = Math.min(toEnd, rate > 0 ? Math.max(0, allowance - this.used) / rate : Infinity);
      if (left <= runs) {
        this.intoPeriod += left;
        this.used += left * rate;
        return [0, 0];
      }
      this.intoPeriod = this.used = 0;
      return [left - runs, toEnd - runs];
    };
    const [rest, firstStall] = finishPeriod(seconds);
    const runsEach = Math.min(QUOTA_PERIOD, allowance / rate);
    const whole = Math.floor(rest / runsEach);
    const stall = firstStall + whole * (QUOTA_PERIOD - runsEach) + finishPeriod(rest - whole * runsEach)[1];
    this.throttledSeconds += stall;
    return stall;
  }
}
