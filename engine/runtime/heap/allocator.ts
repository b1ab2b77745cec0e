import type { Bytes } from '../../base/units';
import type { Layout } from './layouts';
import type { MCentral } from './mcentral';
import { type MHeap, NO_SPAN } from './mheap';
import { EDGES_PER_OBJECT, FREE, NIL, type ObjectGraph, type ObjectId, type SpanId } from './object-graph';
import { PAGE_BYTES, SPAN_CLASS_COUNT, TINY_BYTES } from './size-classes';

/** A refill sweeps at most this many spans in search of room before it takes fresh pages. */
const SWEEP_BUDGET = 100;

/** What mallocgc asks of the sweeper. */
interface SpanSweeper {
  payFor(allocatedBytes: Bytes): void;
  reclaim(pages: number): void;
  findRoom(central: MCentral, budget: number): SpanId;
}

/** What mallocgc asks of the marker. */
interface ObjectMarker {
  shade(object: ObjectId): void;
  colourNew(object: ObjectId, layout: Layout): void;
}

/** malloc.go, mallocgc, and mcache.go, refill: allocation through an mcache for each P. */
export class Allocator {
  /** Go's heapLive. It counts a span's free space as soon as a P takes the span. */
  heapBytes: Bytes = 0;
  scannableBytes: Bytes = 0;
  /** Set by a refill or a large allocation: the only places where the heap trigger is tested. */
  shouldHelpGc = false;
  /** The P that is allocating. */
  proc = 0;

  // The mcaches, indexed by P and span class: the span, its next slot to try, and its end.
  private readonly cachedSpan: Int32Array;
  private readonly nextSlot: Int32Array;
  private readonly endSlot: Int32Array;
  private readonly tinyBlock: Int32Array;
  private readonly tinyOffset: Uint8Array;

  constructor(
    procs: number,
    private readonly graph: ObjectGraph,
    private readonly mheap: MHeap,
    private readonly centrals: MCentral[],
    private readonly sweeper: SpanSweeper,
    private readonly marker: ObjectMarker,
  ) {
    this.cachedSpan = new Int32Array(procs * SPAN_CLASS_COUNT);
    this.nextSlot = new Int32Array(procs * SPAN_CLASS_COUNT);
    this.endSlot = new Int32Array(procs * SPAN_CLASS_COUNT);
    this.tinyBlock = new Int32Array(procs);
    this.tinyOffset = new Uint8Array(procs);
  }

  /** For a tiny object this is its block: any pointer into a block keeps all of it. */
  allocate(layout: Layout): ObjectId {
    if (layout.path === 'small') return this.allocateSmall(layout);
    return layout.path === 'tiny' ? this.allocateTiny(layout) : this.allocateLarge(layout);
  }

  /** New objects will join these blocks without being coloured themselves. */
  shadeTinyBlocks(): void {
    for (const block of this.tinyBlock) this.marker.shade(block);
  }

  flushCaches(): void {
    for (let cache = 0; cache < this.cachedSpan.length; cache++) {
      const span = this.cachedSpan[cache];
      if (span !== NO_SPAN) this.centrals[this.mheap.spanClass[span]].partial.push(span);
    }
    for (const array of [this.cachedSpan, this.nextSlot, this.endSlot, this.tinyBlock]) array.fill(0);
  }

  private allocateTiny(layout: Layout): ObjectId {
    const { proc } = this;
    const { size } = layout;
    const alignment = Math.min(8, size & -size);
    const offset = (this.tinyOffset[proc] + alignment - 1) & -alignment;
    if (this.tinyBlock[proc] !== NIL && offset + size <= TINY_BYTES) {
      this.tinyOffset[proc] = offset + size;
      return this.tinyBlock[proc];
    }
    const block = this.allocateSmall(layout);
    // The P keeps whichever block has more room left.
    if (this.tinyBlock[proc] === NIL || size < this.tinyOffset[proc]) {
      this.tinyBlock[proc] = block;
      this.tinyOffset[proc] = size;
    }
    return block;
  }

  private allocateSmall(layout: Layout): ObjectId {
    const cache = this.proc * SPAN_CLASS_COUNT + layout.spanClass;
    const { colour } = this.graph;
    const end = this.endSlot[cache];
    let object = this.nextSlot[cache];
    while (object < end && colour[object] !== FREE) object++;
    if (object === end) object = this.refill(cache, layout);
    this.nextSlot[cache] = object + 1;
    return this.initialise(object, layout);
  }

  private allocateLarge(layout: Layout): ObjectId {
    this.sweeper.payFor(layout.slotBytes);
    const span = this.freshSpan(layout);
    this.centrals[layout.spanClass].full.push(span);
    this.heapBytes += layout.slotBytes;
    this.shouldHelpGc = true;
    return this.initialise(this.mheap.firstObject[span], layout);
  }

  private initialise(object: ObjectId, layout: Layout): ObjectId {
    const { graph } = this;
    graph.layout[object] = layout.index;
    if (layout.pointerWords > 0) {
      const { edges } = graph;
      const first = object * EDGES_PER_OBJECT;
      for (let edge = first; edge < first + EDGES_PER_OBJECT; edge++) edges[edge] = NIL;
      this.scannableBytes += layout.scanBytes;
    }
    this.mheap.objectBytes += layout.slotBytes;
    this.marker.colourNew(object, layout);
    return object;
  }

  /** Swaps the P's full span for one with room, and returns its first free slot. */
  private refill(cache: number, layout: Layout): ObjectId {
    const { mheap } = this;
    const central = this.centrals[layout.spanClass];
    if (this.cachedSpan[cache] !== NO_SPAN) central.full.push(this.cachedSpan[cache]);
    const spanBytes = layout.spanPages * PAGE_BYTES;
    this.sweeper.payFor(spanBytes);
    const span =
      central.takePartial() || this.sweeper.findRoom(central, SWEEP_BUDGET) || this.freshSpan(layout);
    this.heapBytes += spanBytes - mheap.usedSlots[span] * layout.slotBytes;
    this.shouldHelpGc = true;
    this.cachedSpan[cache] = span;
    let object = mheap.firstObject[span];
    this.endSlot[cache] = object + layout.spanSlots;
    while (this.graph.colour[object] !== FREE) object++;
    return object;
  }

  private freshSpan(layout: Layout): SpanId {
    this.sweeper.reclaim(layout.spanPages);
    return this.mheap.allocateSpan(layout);
  }
}
