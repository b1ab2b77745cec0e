import type { Bytes } from '../../base/units';

/** An amount of objects, in each of the ways that the collector measures it. */
export class HeapStats {
  objects = 0;
  slots = 0;
  slotBytes: Bytes = 0;
  /** Slots and the unusable ends of their spans. */
  spanBytes: Bytes = 0;
  spans = 0;
  scanBytes: Bytes = 0;

  add(other: HeapStats, times: number): this {
    this.objects += other.objects * times;
    this.slots += other.slots * times;
    this.slotBytes += other.slotBytes * times;
    this.spanBytes += other.spanBytes * times;
    this.spans += other.spans * times;
    this.scanBytes += other.scanBytes * times;
    return this;
  }

  clear(): this {
    this.objects = this.slots = this.slotBytes = this.spanBytes = this.spans = this.scanBytes = 0;
    return this;
  }
}
