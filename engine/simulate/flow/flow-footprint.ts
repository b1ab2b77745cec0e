import type { Bytes, Share } from '../../base/units';
import type { Footprint } from '../../runtime/heap/memory';
import { HeapStats } from './heap-stats';

/** The flow engine's pages. It takes every hole to be filled again, so it has no fragmentation. */
export class FlowFootprint implements Footprint {
  /** Marked by the last cycle, allocated since, and found dead by it. */
  readonly survivors = new HeapStats();
  readonly fresh = new HeapStats();
  readonly garbage = new HeapStats();
  unswept: Share = 0;
  /** Free slots in cached spans. */
  cachedBytes: Bytes = 0;
  retainedBytes: Bytes = 0;

  get objectBytes(): Bytes {
    return this.survivors.slotBytes + this.fresh.slotBytes + this.garbage.slotBytes * this.unswept;
  }

  get inUseBytes(): Bytes {
    return (
      this.survivors.spanBytes +
      this.fresh.spanBytes +
      this.garbage.spanBytes * this.unswept +
      this.cachedBytes
    );
  }

  get spanCount(): number {
    return this.survivors.spans + this.fresh.spans + this.garbage.spans * this.unswept;
  }

  get slotCount(): number {
    return this.survivors.slots + this.fresh.slots + this.garbage.slots * this.unswept;
  }

  touch(): void {
    this.retainedBytes = Math.max(this.retainedBytes, this.inUseBytes);
  }

  release(bytes: Bytes): void {
    this.retainedBytes -= bytes;
    this.touch();
  }

  /** All that is not in `marked` becomes garbage, waiting to be swept. */
  finishMark(marked: HeapStats): void {
    this.garbage.clear().add(this.survivors, 1).add(this.fresh, 1).add(marked, -1);
    this.survivors.clear().add(marked, 1);
    this.fresh.clear();
    this.cachedBytes = 0;
    this.unswept = 1;
  }
}
