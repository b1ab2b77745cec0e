import type { Bytes, BytesPerSecond, Seconds } from '../../units';
import type { LaneRule } from '../../workload/lanes';
import { laneRetain, type SiteRule } from '../../workload/plan';
import type { Structure } from '../structures';
import type { Material } from './material';

/** A stretch of a lane that is all of one material and structure. It lasts until the next begins. */
export interface Era {
  from: Bytes;
  material: Material;
  structure: Structure;
}

/**
 * A lane as two running totals: bytes born and bytes dead. Since it dies in order of birth, a position
 * between the two names a byte that is live.
 */
export class FlowLane {
  readonly eras: Era[] = [];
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
    public material: Material,
  ) {}

  get holdsObjects(): boolean {
    return this.laneRule.lifetime > 0;
  }

  apply(time: Seconds, rule: SiteRule, laneRule: LaneRule, material: Material, structure: Structure): void {
    const born = this.born(time);
    this.dead = this.died(time);
    this.rule = rule;
    this.laneRule = laneRule;
    this.material = material;
    this.segmentStart = time;
    this.dead = this.died(time);
    while (this.eras.length > 1 && this.eras[1].from <= this.dead) this.eras.shift();

    const rate = rule.rate * laneRule.share;
    if (rate !== this.rate) {
      this.times.push(time);
      this.totals.push(born);
      this.rates.push(rate);
      this.rate = rate;
    }
    const era = this.eras.at(-1);
    if (rate > 0 && (era?.material !== material || era.structure !== structure)) {
      this.eras.push({ from: born, material, structure });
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
    const retain = this.material.fillable(laneRetain(this.rule, this.laneRule, time - this.segmentStart));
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
