import type { Bytes, Nanoseconds, Seconds } from '../../base/units';
import { SPAN_CLASS_COUNT } from '../../runtime/heap/size-classes';
import type { Structure } from '../structures';
import type { FlowLane } from './flow-lane';
import type { FlowMix } from './flow-mix';

export interface LiveStretch {
  lane: FlowLane | null;
  flowMix: FlowMix;
  structure: Structure | null;
  from: Bytes;
  to: Bytes;
}

/** Estimates are made again once the live heap or the cycle's length has changed by this share. Empirical: it only saves time. */
const STALE_CHANGE = 0.03;
/** Keeps the visits per object defined in a class with nothing live. */
const MIN_DENSITY = 1e-9;

/**
 * A span is visited once for each depth at which it holds a live object, because the queue reaches a
 * structure's levels in waves. With `neighbours` live objects in a span, this is the visits per object.
 */
function visitsPerObject(structure: Structure | null, neighbours: number): number {
  const levels = structure?.levels ?? [1];
  const size = structure?.size ?? 1;
  let visits = 0;
  for (const count of levels) visits += 1 - Math.exp((-neighbours * count) / size);
  return visits / neighbours;
}

/** mgcmark_greenteagc.go, scanSpan: what Green Tea's visits to spans add to marking. The flow engine has no spans, so it estimates their density. */
export class SpanVisits {
  private readonly liveSlots = new Float64Array(SPAN_CLASS_COUNT);
  private readonly newSlots = new Float64Array(SPAN_CLASS_COUNT);
  private nsPerByte: Nanoseconds[] = [];
  private liveBytes: Bytes = 0;
  private cycleSeconds: Seconds = 0;

  invalidate(): void {
    this.nsPerByte = [];
  }

  /** For each stretch, the cost per requested byte. */
  estimate(stretches: LiveStretch[], lanes: FlowLane[], cycleSeconds: Seconds): Nanoseconds[] {
    let liveBytes = 0;
    for (const { from, to } of stretches) liveBytes += to - from;
    const isFresh =
      this.nsPerByte.length === stretches.length &&
      Math.abs(liveBytes - this.liveBytes) <= liveBytes * STALE_CHANGE &&
      Math.abs(cycleSeconds - this.cycleSeconds) <= cycleSeconds * STALE_CHANGE;
    if (isFresh) return this.nsPerByte;

    this.liveBytes = liveBytes;
    this.cycleSeconds = cycleSeconds;
    this.liveSlots.fill(0);
    this.newSlots.fill(0);
    for (const { flowMix, from, to } of stretches) this.count(this.liveSlots, flowMix, to - from);
    for (const lane of lanes) this.count(this.newSlots, lane.flowMix, lane.rate * cycleSeconds);
    this.nsPerByte = stretches.map((stretch) => this.costOf(stretch));
    return this.nsPerByte;
  }

  private count(slotsByClass: Float64Array, flowMix: FlowMix, bytes: Bytes): void {
    for (const { layout, slotsPerByte } of flowMix.parts)
      slotsByClass[layout.spanClass] += slotsPerByte * bytes;
  }

  private costOf({ lane, flowMix, structure }: LiveStretch): Nanoseconds {
    let ns = 0;
    for (const { layout, slotsPerByte } of flowMix.parts) {
      if (!layout.batched) continue;
      const live = this.liveSlots[layout.spanClass];
      const born = this.newSlots[layout.spanClass];
      // Old objects end up spread over all their class's spans; young ones fill the holes at their own pace.
      const spread = live / (live + born);
      const ownShare = born > 0 && lane ? (lane.rate * this.cycleSeconds * slotsPerByte) / born : 0;
      const density = Math.max(spread, ownShare * (1 - spread), MIN_DENSITY);
      ns += slotsPerByte * layout.visitNs * visitsPerObject(structure, density * layout.spanSlots);
    }
    return ns;
  }
}
