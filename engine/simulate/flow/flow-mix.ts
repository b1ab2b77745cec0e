import { sumOf } from '../../base/maths';
import type { Bytes, Nanoseconds } from '../../base/units';
import type { Layout } from '../../runtime/heap/layouts';
import { PAGE_BYTES } from '../../runtime/heap/size-classes';
import type { Mix } from '../../workload/plan';
import { HeapStats } from './heap-stats';

export function statsOf(layout: Layout): HeapStats {
  const slots = 1 / layout.objectsPerSlot;
  const spans = slots / layout.spanSlots;
  return Object.assign(new HeapStats(), {
    objects: 1,
    slots,
    slotBytes: slots * layout.slotBytes,
    spanBytes: spans * layout.spanPages * PAGE_BYTES,
    spans,
    scanBytes: layout.scanBytes,
  });
}

/** A mix of objects as a fluid: what one requested byte of it amounts to. */
export class FlowMix {
  readonly perByte = new HeapStats();
  readonly parts: { layout: Layout; objectsPerByte: number; slotsPerByte: number }[];
  /** Marking, without Green Tea's visits to spans. */
  readonly markNsPerByte: Nanoseconds;
  // Totals for the profile.
  allocatedBytes: Bytes = 0;
  markNs: Nanoseconds = 0;

  constructor(
    readonly mix: Mix,
    layouts: Layout[],
  ) {
    this.parts = layouts.map((layout, index) => {
      const objectsPerByte = mix.shapes[index].weight / mix.meanSize;
      this.perByte.add(statsOf(layout), objectsPerByte);
      return { layout, objectsPerByte, slotsPerByte: objectsPerByte / layout.objectsPerSlot };
    });
    this.markNsPerByte = sumOf(this.parts, (part) => part.slotsPerByte * part.layout.markNs);
  }

  /** The part of `retain` that whole objects can fill. */
  fillable(retain: Bytes): Bytes {
    const { shapes, meanSize } = this.mix;
    if (retain === Infinity) return retain;
    return shapes.length === 1
      ? Math.floor(retain / meanSize) * meanSize
      : Math.max(0, retain - meanSize / 2);
  }
}
