import type { Bytes, Seconds } from '../../base/units';
import { PAGE_BYTES } from '../../runtime/heap/size-classes';
import { HEAP_MINIMUM } from '../../runtime/pacer/pacing';
import type { Segment } from '../../workload/plan';
import type { EngineSetup } from '../engine';
import { structureOf } from '../structures';
import { FlowLane } from './flow-lane';
import { FlowMix } from './flow-mix';
import { FlowPool } from './flow-pool';
import { HeapStats } from './heap-stats';

/** The workload as a fluid: rates in, and lanes that say what is still held. */
export class FlowProgram {
  time: Seconds = 0;
  readonly flowMixes: FlowMix[];
  /** Those of pools are apart, since their bytes come back and do not die. */
  readonly lanes: FlowLane[] = [];
  readonly pools: FlowPool[] = [];
  /** What is allocated in a second, pools aside. */
  readonly perSecond = new HeapStats();
  /** Free slots in the spans that the Ps have cached, which the heap counter already includes. */
  cachedBytes: Bytes = 0;
  /** How far the counter has passed a mark, on average, when a refill or a large object first tests it. */
  overshootBytes: Bytes = 0;
  pointerWriteRate = 0;
  private readonly lanesBySite = new Map<number, FlowLane[]>();
  private accountedUntil: Seconds = 0;

  constructor(private readonly setup: EngineSetup) {
    this.flowMixes = setup.plan.mixes.map((mix) => new FlowMix(mix, setup.layoutsByMix[mix.index]));
  }

  enter(segment: Segment): void {
    this.account();
    this.pointerWriteRate = segment.pointerWriteRate;
    segment.rules.forEach((rule, site) => {
      if (!rule) return;
      const { pooled } = this.setup.plan.sites[site];
      const flowMix = this.flowMixes[rule.mix.index];
      let lanes = this.lanesBySite.get(site);
      if (!lanes) {
        lanes = rule.lanes.map((laneRule) => new FlowLane(rule, laneRule, flowMix));
        this.lanesBySite.set(site, lanes);
        if (pooled) this.pools.push(new FlowPool(lanes));
        else this.lanes.push(...lanes);
      }
      for (const [index, laneRule] of rule.lanes.entries()) {
        lanes[index].apply(this.time, rule, laneRule, flowMix, structureOf(rule, laneRule, pooled));
      }
    });
    this.perSecond.clear();
    for (const lane of this.lanes) this.perSecond.add(lane.flowMix.perByte, lane.rate);
    this.measureGranularity();
  }

  /** Brings the mixes' totals up to now. */
  account(): void {
    for (const lane of this.lanes)
      lane.flowMix.allocatedBytes += lane.rate * (this.time - this.accountedUntil);
    this.accountedUntil = this.time;
  }

  /** Span bytes that will have been allocated between now and `time`. */
  growthBy(time: Seconds): Bytes {
    let bytes = this.perSecond.spanBytes * (time - this.time);
    for (const pool of this.pools) bytes += pool.shortfall(time) * pool.flowMix.perByte.spanBytes;
    return bytes;
  }

  advance(time: Seconds, allocated: HeapStats): void {
    allocated.add(this.perSecond, time - this.time);
    for (const pool of this.pools) {
      const bytes = pool.advance(time);
      allocated.add(pool.flowMix.perByte, bytes);
      pool.flowMix.allocatedBytes += bytes;
    }
    this.time = time;
  }

  /** Visits each live stretch of each lane, by its positions there. */
  forEachLive(visit: (lane: FlowLane, cohort: number, from: Bytes, to: Bytes) => void): void {
    for (const lane of this.lanes) {
      const dead = lane.died(this.time);
      let to = lane.born(this.time);
      for (let cohort = lane.cohorts.length - 1; cohort >= 0 && to > dead; cohort--) {
        visit(lane, cohort, Math.max(dead, lane.cohorts[cohort].from), to);
        to = lane.cohorts[cohort].from;
      }
    }
  }

  /** Visits all that the program holds, in requested bytes. */
  forEachHeld(visit: (flowMix: FlowMix, bytes: Bytes) => void): void {
    this.forEachLive((lane, cohort, from, to) => visit(lane.cohorts[cohort].flowMix, to - from));
    for (const pool of this.pools) visit(pool.flowMix, pool.ownedBytes);
  }

  /** The heap moves a span at a time. That shows only in small heaps, so it is reckoned for the smallest. */
  private measureGranularity(): void {
    const { procs } = this.setup;
    const classes = new Map<number, { slots: number; spareBytes: Bytes }>();
    this.overshootBytes = this.cachedBytes = 0;
    for (const lane of this.lanes) {
      if (lane.rate === 0) continue;
      for (const { layout, slotsPerByte } of lane.flowMix.parts) {
        const slotsPerHeapByte = (lane.rate * slotsPerByte) / this.perSecond.slotBytes;
        const spanBytes = layout.spanPages * PAGE_BYTES;
        this.overshootBytes += (slotsPerHeapByte * layout.slotBytes * spanBytes) / 2;
        const slots = (classes.get(layout.spanClass)?.slots ?? 0) + slotsPerHeapByte * HEAP_MINIMUM;
        classes.set(layout.spanClass, { slots, spareBytes: ((layout.spanSlots - 1) * layout.slotBytes) / 2 });
      }
    }
    // A cached span is half used on average, and a P has one of a class with the chance 1 - e^(-slots/procs).
    for (const { slots, spareBytes } of classes.values()) {
      this.cachedBytes += procs * spareBytes * (1 - Math.exp(-slots / procs));
    }
  }
}
