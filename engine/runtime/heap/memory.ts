import { clamp } from '../../base/maths';
import { recordOf } from '../../base/records';
import type { Bytes } from '../../base/units';
import { type Ledger, LEDGER_KEYS } from '../../run/ledger';
import type { Workload } from '../../workload/schema';
import { ARENA_BYTES, type FormatCosts } from './formats';
import type { Stacks } from './stacks';

/** What a heap holds of the system's memory. */
export interface Footprint {
  /** Slots that hold objects, unswept garbage included. */
  readonly objectBytes: Bytes;
  /** Pages that belong to spans. */
  readonly inUseBytes: Bytes;
  /** Those, and free pages that have not been given back. */
  readonly retainedBytes: Bytes;
  readonly spanCount: number;
  readonly slotCount: number;
  /** Gives back up to this many bytes of free pages. */
  release(bytes: Bytes): void;
}

/** Three generations of bitmaps exist at once: allocation bits, mark bits, and the last cycle's. */
const BITMAP_BYTES_PER_SLOT = 3 / 8;

type Hidden = Pick<Workload, 'heapOverhead' | 'holes' | 'outsideMemory' | 'untouchedMemory' | 'ballast'>;

/** RSS less Go's memory. The system does not count pages that were never touched, so it may be negative. */
export function uncountedBytes({ outsideMemory, untouchedMemory, ballast }: Hidden): Bytes {
  return outsideMemory - untouchedMemory - ballast;
}

/** mgcpacer.go, mappedReady: the process's memory as GOMEMLIMIT counts it: heap pages, stacks and the runtime's own records. */
export class ProcessMemory {
  // The runtime reuses its records but never gives them back.
  private peakRecordBytes: Bytes = 0;

  constructor(
    private readonly heap: Footprint,
    private readonly stacks: Stacks,
    private readonly format: FormatCosts,
    private readonly hidden: Hidden,
  ) {}

  get totalBytes(): Bytes {
    return this.heap.retainedBytes + this.besideHeapBytes();
  }

  /** All but objects and free pages. As in Go, holes in spans count here. */
  get nonHeapBytes(): Bytes {
    return this.heap.inUseBytes - this.heap.objectBytes + this.besideHeapBytes();
  }

  /** What is never touched is taken from the live heap first. */
  ledger(markedBytes: Bytes): Ledger {
    const { objectBytes, inUseBytes, retainedBytes } = this.heap;
    const { ballast, untouchedMemory, outsideMemory } = this.hidden;
    const untouched = ballast + untouchedMemory;
    const liveBytes = clamp(markedBytes, untouched, objectBytes);
    const ledger: Ledger = {
      liveBytes: liveBytes - untouched,
      garbageBytes: objectBytes - liveBytes,
      holeBytes: inUseBytes - objectBytes + this.unmodelledHoleBytes(),
      freeBytes: retainedBytes - inUseBytes,
      stackBytes: this.stacks.allocatedBytes,
      recordBytes: this.recordBytes(),
      outsideBytes: outsideMemory,
    };
    return recordOf(LEDGER_KEYS, (key) => Math.max(0, Math.round(ledger[key])));
  }

  private besideHeapBytes(): Bytes {
    return this.recordBytes() + this.stacks.allocatedBytes + this.unmodelledHoleBytes();
  }

  private unmodelledHoleBytes(): Bytes {
    return this.heap.inUseBytes * this.hidden.heapOverhead + this.hidden.holes;
  }

  private recordBytes(): Bytes {
    const { heap, format } = this;
    const records =
      Math.max(1, Math.ceil(heap.retainedBytes / ARENA_BYTES)) * format.arenaRecordBytes +
      heap.spanCount * format.spanRecordBytes +
      heap.slotCount * BITMAP_BYTES_PER_SLOT;
    this.peakRecordBytes = Math.max(this.peakRecordBytes, records);
    return format.runtimeBytes + this.peakRecordBytes;
  }
}
