import type { Marker } from '../../runtime/collector/marker';
import { blankLike } from '../../runtime/heap/arrays';
import { NIL } from '../../runtime/heap/object-graph';

/**
 * A queue of pointers that hangs from a global, as a slice or a map would. Writes to it pass the
 * barrier, but it takes no room in the simulated heap. Positions only rise; `position & mask` is the slot.
 */
export class RootTable {
  slots = new Int32Array(16);
  mask = 15;
  head = 0;
  tail = 0;
  /** Positions from here on were scanned in this cycle, or were written after it began. */
  private scannedFrom = 0;

  get length(): number {
    return this.tail - this.head;
  }

  /** Makes room at the tail, and returns the slot, which is nil. */
  append(): number {
    if (this.length === this.slots.length) this.grow();
    const slot = this.tail++ & this.mask;
    this.slots[slot] = NIL;
    return slot;
  }

  startScan(): void {
    this.scannedFrom = this.tail;
  }

  /** Shades this share of what is still unscanned, newest first. */
  scanShare(marker: Marker, share: number): void {
    const end = Math.min(this.scannedFrom, this.tail);
    this.scannedFrom = end - Math.ceil(Math.max(0, end - this.head) * share);
    for (let position = this.scannedFrom; position < end; position++)
      marker.shade(this.slots[position & this.mask]);
  }

  protected grow(): void {
    this.slots = this.doubled(this.slots);
    this.mask = this.slots.length - 1;
  }

  protected doubled<Column extends Uint8Array | Int32Array | Float32Array | Float64Array>(
    column: Column,
  ): Column {
    // The ring is full, so two copies put every position in its new slot; the rest is reset on append.
    const larger = blankLike(column, column.length * 2);
    larger.set(column);
    larger.set(column, column.length);
    return larger;
  }
}
