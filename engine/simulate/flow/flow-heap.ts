import { bisect, sumOf } from '../../base/maths';
import { type Bytes, type CpuSeconds, type Seconds, SECONDS_PER_NS } from '../../base/units';
import type { MarkOutcome } from '../../runtime/collector/heap-model';
import type { Segment } from '../../workload/plan';
import type { Accounts, EngineHeap, EngineSetup } from '../engine';
import { FlowFootprint } from './flow-footprint';
import { FlowMarker } from './flow-marker';
import { statsOf } from './flow-mix';
import { FlowProgram } from './flow-program';
import { HeapStats } from './heap-stats';

/** After a flush, the Ps' caches fill about this many times faster than objects are allocated. Empirical: set against the object engine. */
const CACHE_FILL_SPEED = 8;
/** A move is a write out of the heap and a write back. */
const WRITES_PER_MOVE = 2;
/** Empirical: with this many turns in a mark phase, the assists agree with the object engine's. */
const MARK_SLICES = 6;
/** Halving a step this often leaves an error of 2⁻²⁴ of it. */
const BISECTIONS = 24;

/** The flow engine: bytes move by lifetime, so its cost grows with the cycles and not with the heap. */
export class FlowHeap implements EngineHeap {
  readonly markSlices = MARK_SLICES;
  readonly footprint = new FlowFootprint();
  readonly marking: FlowMarker;
  /** The work and the room that the object engine would need for the same run. */
  markedSlots = 0;
  peakSlots = 0;
  private readonly program: FlowProgram;
  private readonly ballast = new HeapStats();
  private readonly freshAtStart = new HeapStats();
  private isMarking = false;
  private ballastUntested: boolean;
  private markedScanBytes: Bytes = 0;
  private cleanStacks = 0;
  private dirtyStacks = 0;
  private sweepCpu: CpuSeconds = 0;
  private sweepDistance: Bytes = Infinity;
  private overheadCpu: CpuSeconds = 0;

  constructor(private readonly setup: EngineSetup) {
    this.program = new FlowProgram(setup);
    this.marking = new FlowMarker(this.program, setup.collector);
    if (setup.ballast) this.ballast.add(statsOf(setup.ballast), 1);
    this.ballastUntested = setup.ballast !== null;
    this.footprint.fresh.add(this.ballast, 1);
    this.footprint.touch();
  }

  get heapBytes(): Bytes {
    const { survivors, fresh, cachedBytes } = this.footprint;
    return survivors.slotBytes + fresh.spanBytes + cachedBytes;
  }

  get scannableBytes(): Bytes {
    return this.markedScanBytes + this.footprint.fresh.scanBytes;
  }

  get programTime(): Seconds {
    return this.program.time;
  }

  get unsweptCpu(): CpuSeconds {
    return this.sweepCpu * this.footprint.unswept;
  }

  enter(segment: Segment): void {
    this.program.enter(segment);
    this.marking.visits.invalidate();
  }

  run(until: Seconds, stopAtHeap: Bytes): boolean {
    const { program, footprint } = this;
    if (this.ballastUntested) {
      this.ballastUntested = false;
      if (this.heapBytes >= stopAtHeap) return true;
    }
    const start = program.time;
    const growth = this.growthToReach(stopAtHeap);
    const stopped = program.growthBy(until) > growth;
    const end = stopped ? this.timeOfGrowth(growth, until) : until;

    const before = footprint.fresh.spanBytes;
    program.advance(end, footprint.fresh);
    const grown = footprint.fresh.spanBytes - before;
    footprint.cachedBytes += Math.min(this.cacheRoom, grown * CACHE_FILL_SPEED);
    if (footprint.unswept > 0) this.sweepOnDemand(grown);
    footprint.touch();
    if (this.isMarking) this.runBesideMarker(end - start);
    this.peakSlots = Math.max(this.peakSlots, footprint.slotCount);
    return stopped;
  }

  takeOverheadCpu(): CpuSeconds {
    const cpu = this.overheadCpu;
    this.overheadCpu = 0;
    return cpu;
  }

  startMarking(stackCount: number): number {
    for (const pool of this.program.pools) pool.age(this.program.time);
    this.marking.start();
    this.isMarking = true;
    this.freshAtStart.clear().add(this.footprint.fresh, 1);
    this.dirtyStacks = 0;
    this.cleanStacks = this.setup.collector.stackSnapshot ? stackCount : 0;
    return this.cleanStacks;
  }

  scanStacks(from: number, to: number): void {
    this.cleanStacks += to - from;
  }

  markHeap(untilCpu: CpuSeconds): void {
    this.marking.markUntil(untilCpu);
  }

  finishMarking(): MarkOutcome {
    const { footprint, marking } = this;
    this.isMarking = false;
    this.markedSlots += marking.marked.slots;
    this.markedScanBytes = marking.work;
    // All that was allocated during marking is black.
    const marked = marking.marked.add(this.ballast, 1).add(footprint.fresh, 1).add(this.freshAtStart, -1);
    footprint.finishMark(marked);
    let held = this.ballast.slotBytes;
    this.program.forEachHeld((flowMix, bytes) => (held += bytes * flowMix.perByte.slotBytes));
    return {
      markedBytes: marked.slotBytes,
      floatingBytes: Math.max(0, marked.slotBytes - held),
      rescannedStacks: this.dirtyStacks,
      lostObjects: 0,
    };
  }

  startSweep(distance: Bytes): void {
    this.sweepCpu = this.footprint.spanCount * this.setup.costs.sweepSpanNs * SECONDS_PER_NS;
    // A span is swept before it is used, so the garbage is gone once as much has been allocated.
    this.sweepDistance = Math.max(1, Math.min(distance, this.footprint.garbage.spanBytes));
  }

  sweep(cpu: CpuSeconds): void {
    this.footprint.unswept = cpu >= this.unsweptCpu ? 0 : this.footprint.unswept - cpu / this.sweepCpu;
  }

  accounts(): Accounts {
    const { layouts, plan, ballast } = this.setup;
    const objectsByLayout = new Float64Array(layouts.length);
    const markNsByLayout = new Float64Array(layouts.length);
    this.program.account();
    for (const { parts, allocatedBytes, markNs } of this.program.flowMixes) {
      const weight = sumOf(parts, (part) => part.slotsPerByte * part.layout.markNs) || 1;
      for (const { layout, objectsPerByte, slotsPerByte } of parts) {
        objectsByLayout[layout.index] = allocatedBytes * objectsPerByte;
        markNsByLayout[layout.index] = (markNs * slotsPerByte * layout.markNs) / weight;
      }
    }
    if (ballast) objectsByLayout[ballast.index] = 1;
    const liveBytesBySite = plan.sites.map(() => 0);
    this.program.forEachHeld(
      ({ mix, perByte }, bytes) => (liveBytesBySite[mix.site] += bytes * perByte.slotBytes),
    );
    return { objectsByLayout, markNsByLayout, liveBytesBySite, fragmentation: () => null };
  }

  private get cacheRoom(): Bytes {
    return Math.max(0, this.program.cachedBytes - this.footprint.cachedBytes);
  }

  /** The allocation after which a test of the heap counter would first find it at `heapBytes`. */
  private growthToReach(heapBytes: Bytes): Bytes {
    const rise = Math.max(0, heapBytes - this.heapBytes) + this.program.overshootBytes;
    return Math.max(rise / (1 + CACHE_FILL_SPEED), rise - this.cacheRoom, 1);
  }

  private timeOfGrowth(growth: Bytes, until: Seconds): Seconds {
    const { program } = this;
    const steadily = Math.min(until, program.time + growth / program.perSecond.spanBytes);
    if (program.pools.every((pool) => pool.shortfall(steadily) === 0)) return steadily;
    return bisect(program.time, steadily, (time) => program.growthBy(time) >= growth, BISECTIONS);
  }

  private sweepOnDemand(grown: Bytes): void {
    const share = Math.min(this.footprint.unswept, grown / this.sweepDistance);
    this.footprint.unswept -= share;
    this.overheadCpu += share * this.sweepCpu;
  }

  private runBesideMarker(seconds: Seconds): void {
    const { collector, costs, plan } = this.setup;
    if (collector.barrier.id !== 'none') {
      let writeRate = this.program.pointerWriteRate * WRITES_PER_MOVE;
      for (const lane of this.program.lanes)
        if (lane.holdsObjects) writeRate += lane.rate * lane.flowMix.perByte.objects;
      this.overheadCpu += writeRate * seconds * costs.barrierNs * SECONDS_PER_NS;
    }
    if (collector.stackRescan) {
      const woken = this.cleanStacks * (1 - Math.exp(-seconds / plan.workload.wakeInterval));
      this.cleanStacks -= woken;
      this.dirtyStacks += woken;
    }
  }
}
