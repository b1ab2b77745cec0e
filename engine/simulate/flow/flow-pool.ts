import { sumOf } from '../../base/maths';
import type { Bytes, Seconds } from '../../base/units';
import type { FlowLane } from './flow-lane';
import type { FlowMix } from './flow-mix';

/** Rounding error must not count as one more object. */
const OBJECT_SLACK = 1e-3;

/** sync/pool.go, poolCleanup, as a fluid. Its lanes say how much is in use; it allocates only when that passes what it owns. */
export class FlowPool {
  ownedBytes: Bytes = 0;
  /** Idle since the last cycle began. */
  private victimBytes: Bytes = 0;

  constructor(readonly lanes: FlowLane[]) {}

  get flowMix(): FlowMix {
    return this.lanes[0].flowMix;
  }

  /** What it would have to allocate by `time`. */
  shortfall(time: Seconds): Bytes {
    return Math.max(0, this.inUse(time) - this.ownedBytes);
  }

  /** Returns the bytes allocated. */
  advance(time: Seconds): Bytes {
    const allocated = this.shortfall(time);
    this.ownedBytes += allocated;
    this.victimBytes = Math.min(this.victimBytes, this.ownedBytes - this.inUse(time));
    return allocated;
  }

  /** At the start of a cycle. */
  age(time: Seconds): void {
    this.ownedBytes -= this.victimBytes;
    this.victimBytes = Math.max(0, this.ownedBytes - this.inUse(time));
  }

  private inUse(time: Seconds): Bytes {
    const bytes = sumOf(this.lanes, (lane) => lane.born(time) - lane.died(time));
    const { meanSize } = this.flowMix.mix;
    return Math.max(0, Math.ceil(bytes / meanSize - OBJECT_SLACK)) * meanSize;
  }
}
