import type { Bytes, BytesPerSecond, Seconds } from '../../base/units';
import type { LaneRule } from '../../workload/lanes';
import { laneRetain, type SiteRule } from '../../workload/plan';
import type { Structure } from '../structures';
import type { FlowMix } from './flow-mix';

/** A stretch of a lane that is all of one mix and structure. It lasts until the next begins. */
export interface Cohort {
  from: Bytes;
  flowMix: FlowMix;
  structure: Structure;
}

/**
 * A lane as two running totals: bytes born and bytes dead. Since it dies in order of birth, a position
 * between the two names a byte that is live.
 */
export class FlowLane {
  readonly cohorts: Cohort[] = [];
  rate: BytesPerSecond = 0;
  /** Deaths up to the start of the segment; later ones follow from the rule. */
  private dead: Bytes = 0;
  private segmentStart: Seconds = 0;
  // Each change of rate: when, the total born by then, and the new rate.
  private readonly times: Seconds[] = [0];
  private readonly totals: Bytes[] = [0];
  private readonly rates: BytesPerSecond[] = [0];
  private cursor = 0;

  constructor(
    private rule: SiteRule,
    private laneRule: LaneRule,
    public flowMix: FlowMix,
  ) {}

  get holdsObjects(): boolean {
    return this.laneRule.lifetime > 0;
  }

  apply(time: Seconds, rule: SiteRule, laneRule: LaneRule, flowMix: FlowMix, structure: Structure): void {
    const born = this.born(time);
    this.dead = this.died(time);
    this.rule = rule;
    this.laneRule = laneRule;
    this.flowMix = flowMix;
    this.segmentStart = time;
    this.dead = this.died(time);
    while (this.cohorts.length > 1 && this.cohorts[1].from <= this.dead) this.cohorts.shift();

    const rate = rule.rate * laneRule.share;
    if (rate !== this.rate) {
      this.times.push(time);
      this.totals.push(born);
      this.rates.push(rate);
      this.rate = rate;
    }
    const cohort = this.cohorts.at(-1);
    if (rate > 0 && (cohort?.flowMix !== flowMix || cohort.structure !== structure)) {
      this.cohorts.push({ from: born, flowMix, structure });
    }
  }

  /** For a time in the current segment. */
  born(time: Seconds): Bytes {
    const last = this.times.length - 1;
    return this.totals[last] + this.rate * (time - this.times[last]);
  }

  /** For a time in the current segment. */
  died(time: Seconds): Bytes {
    const born = this.born(time);
    const retain = this.flowMix.fillable(laneRetain(this.rule, this.laneRule, time - this.segmentStart));
    return Math.min(
      born,
      Math.max(this.dead, this.bornEarlier(time - this.laneRule.lifetime), born - retain),
    );
  }

  private bornEarlier(time: Seconds): Bytes {
    if (time <= 0) return 0;
    const { times } = this;
    while (this.cursor + 1 < times.length && times[this.cursor + 1] <= time) this.cursor++;
    while (times[this.cursor] > time) this.cursor--;
    return this.totals[this.cursor] + this.rates[this.cursor] * (time - times[this.cursor]);
  }
}
