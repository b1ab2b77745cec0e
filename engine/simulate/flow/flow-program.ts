import { PAGE_BYTES } from '../../heap/size-classes';
import { HEAP_MINIMUM } from '../../pacer/pacing';
import type { Bytes, Seconds } from '../../units';
import type { Segment } from '../../workload/plan';
import type { EngineSetup } from '../engine';
import { structureOf } from '../structures';
import { FlowLane } from './flow-lane';
import { FlowPool } from './flow-pool';
import { Material } from './material';
import { Tally } from './tally';

/** The workload as a fluid: rates in, and lanes that say what is still held. */
export class FlowProgram {
  time: Seconds = 0;
  readonly materials: Material[];
  /** Those of pools are apart, since their bytes come back and do not die. */
  readonly lanes: FlowLane[] = [];
  readonly pools: FlowPool[] = [];
  /** What is allocated in a second, pools aside. */
  readonly perSecond = new Tally();
  /** Free slots in the spans that the Ps have cached, which the heap counter already includes. */
  cachedBytes: Bytes = 0;
  /** How far the counter has passed a mark, on average, when a refill or a large object first tests it. */
  overshootBytes: Bytes = 0;
  pointerWriteRate = 0;
  private readonly lanesBySite = new Map<number, FlowLane[]>();
  private accountedUntil: Seconds = 0;

  constructor(private readonly setup: EngineSetup) {
    this.materials = setup.plan.mixes.map((mix) => new Material(mix, setup.layoutsByMix[mix.index]));
  }

  enter(segment: Segment): void {
    this.account();
    this.pointerWriteRate = segment.pointerWriteRate;
    segment.rules.forEach((rule, site) => {
      if (!rule) return;
      const { pooled } = this.setup.plan.sites[site];
      const material = this.materials[rule.mix.index];
      let lanes = this.lanesBySite.get(site);
      if (!lanes) {
        lanes = rule.lanes.map((laneRule) => new FlowLane(rule, laneRule, material));
        this.lanesBySite.set(site, lanes);
        if (pooled) this.pools.push(new FlowPool(lanes));
        else this.lanes.push(...lanes);
      }
      for (const [index, laneRule] of rule.lanes.entries()) {
        lanes[index].apply(this.time, rule, laneRule, material, structureOf(rule, laneRule, pooled));
      }
    });
    this.perSecond.clear();
    for (const lane of this.lanes) this.perSecond.add(lane.material.perByte, lane.rate);
    this.measureGranularity();
  }

  /** Brings the materials' totals up to now. */
  account(): void {
    for (const lane of this.lanes)
      lane.material.allocatedBytes += lane.rate * (this.time - this.accountedUntil);
    this.accountedUntil = this.time;
  }

  /** Span bytes that will have been allocated between now and `time`. */
  growthBy(time: Seconds): Bytes {
    let bytes = this.perSecond.spanBytes * (time - this.time);
    for (const pool of this.pools) bytes += pool.shortfall(time) * pool.material.perByte.spanBytes;
    return bytes;
  }

  advance(time: Seconds, allocated: Tally): void {
    allocated.add(this.perSecond, time - this.time);
    for (const pool of this.pools) {
      const bytes = pool.advance(time);
      allocated.add(pool.material.perByte, bytes);
      pool.material.allocatedBytes += bytes;
    }
    this.time = time;
  }

  /** Visits each live stretch of each lane, by its positions there. */
  forEachLive(visit: (lane: FlowLane, era: number, from: Bytes, to: Bytes) => void): void {
    for (const lane of this.lanes) {
      const dead = lane.died(this.time);
      let to = lane.born(this.time);
      for (let era = lane.eras.length - 1; era >= 0 && to > dead; era--) {
        visit(lane, era, Math.max(dead, lane.eras[era].from), to);
        to = lane.eras[era].from;
      }
    }
  }

  /** Visits all that the program holds, in requested bytes. */
  forEachHeld(visit: (material: Material, bytes: Bytes) => void): void {
    this.forEachLive((lane, era, from, to) => visit(lane.eras[era].material, to - from));
    for (const pool of this.pools) visit(pool.material, pool.ownedBytes);
  }

  /** The heap moves a span at a time. That shows only in small heaps, so it is reckoned for the smallest. */
  private measureGranularity(): void {
    const { procs } = this.setup;
    const classes = new Map<number, { slots: number; spareBytes: Bytes }>();
    this.overshootBytes = this.cachedBytes = 0;
    for (const lane of this.lanes) {
      if (lane.rate === 0) continue;
      for (const { layout, slotsPerByte } of lane.material.parts) {
        const slotsPerHeapByte = (lane.rate * slotsPerByte) / this.perSecond.slotBytes;
        const spanBytes = layout.spanPages * PAGE_BYTES;
        this.overshootBytes += (slotsPerHeapByte * layout.slotBytes * spanBytes) / 2;
        const slots = (classes.get(layout.spanClass)?.slots ?? 0) + slotsPerHeapByte * HEAP_MINIMUM;
        classes.set(layout.spanClass, { slots, spareBytes: ((layout.spanSlots - 1) * layout.slotBytes) / 2 });
      }
    }
    for (const { slots, spareBytes } of classes.values()) {
      this.cachedBytes += procs * spareBytes * (1 - Math.exp(-slots / procs));
    }
  }
}
