import { InputError } from '../../base/errors';
import { formatBytes } from '../../base/format';
import { LIMITS } from '../../base/limits';
import type { Bytes } from '../../base/units';
import { grown, IntStack } from './arrays';
import type { Layout } from './layouts';
import type { Footprint } from './memory';
import type { ObjectGraph, SpanId } from './object-graph';
import { PageMap } from './page-map';
import { PAGE_BYTES, SPAN_CLASS_COUNT } from './size-classes';

export const NO_SPAN: SpanId = 0;

/** mheap.go, allocSpan and freeSpan: the pages of the heap, and the spans made from them. Arrays here are indexed by span. */
export class MHeap implements Footprint {
  firstObject = new Int32Array(64);
  slots = new Uint16Array(64);
  /** Slots in use when the span was last swept. */
  usedSlots = new Uint16Array(64);
  spanClass = new Uint8Array(64);
  slotBytes = new Float64Array(64);
  pages = new Int32Array(64);
  objectBytes: Bytes = 0;
  spanCount = 0;
  slotCount = 0;
  private firstPage = new Int32Array(64);
  private records = 1;
  private readonly pageMap = new PageMap();
  /** A freed span's record keeps its object ids for the next span of its class. */
  private readonly spareRecords = Array.from({ length: SPAN_CLASS_COUNT }, () => new IntStack());

  constructor(private readonly graph: ObjectGraph) {}

  get inUseBytes(): Bytes {
    return this.pageMap.usedPages * PAGE_BYTES;
  }

  get retainedBytes(): Bytes {
    return this.pageMap.backedPages * PAGE_BYTES;
  }

  release(bytes: Bytes): void {
    this.pageMap.release(Math.ceil(bytes / PAGE_BYTES));
  }

  allocateSpan(layout: Layout): SpanId {
    if (this.inUseBytes + layout.slotBytes > LIMITS.objectHeapBytes) {
      throw new InputError(
        `the heap passes the object engine's limit of ${formatBytes(LIMITS.objectHeapBytes)}; use the flow engine`,
      );
    }
    const spare = this.spareRecords[layout.spanClass];
    const span = spare.length > 0 ? spare.pop() : this.newRecord(layout);
    this.firstPage[span] = this.pageMap.allocate(layout.spanPages);
    this.pages[span] = layout.spanPages;
    this.slotBytes[span] = layout.slotBytes;
    this.usedSlots[span] = 0;
    this.spanCount++;
    this.slotCount += layout.spanSlots;
    return span;
  }

  freeSpan(span: SpanId): void {
    this.pageMap.free(this.firstPage[span], this.pages[span]);
    this.spareRecords[this.spanClass[span]].push(span);
    this.spanCount--;
    this.slotCount -= this.slots[span];
  }

  private newRecord(layout: Layout): SpanId {
    const span = this.records++;
    if (span === this.slots.length) {
      this.firstObject = grown(this.firstObject, span * 2);
      this.slots = grown(this.slots, span * 2);
      this.usedSlots = grown(this.usedSlots, span * 2);
      this.spanClass = grown(this.spanClass, span * 2);
      this.slotBytes = grown(this.slotBytes, span * 2);
      this.pages = grown(this.pages, span * 2);
      this.firstPage = grown(this.firstPage, span * 2);
    }
    this.firstObject[span] = this.graph.addSlots(span, layout.spanSlots);
    this.slots[span] = layout.spanSlots;
    this.spanClass[span] = layout.spanClass;
    return span;
  }
}
