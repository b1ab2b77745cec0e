import { sumOf } from '../../maths';
import type { Bytes, Seconds } from '../../units';
import type { FlowLane } from './flow-lane';
import type { Material } from './material';

/** A sync.Pool as a fluid. Its lanes say how much is in use; it allocates only when that passes what it owns. */
export class FlowPool {
  ownedBytes: Bytes = 0;
  /** Idle since the last cycle began. */
  private victimBytes: Bytes = 0;

  constructor(readonly lanes: FlowLane[]) {}

  get material(): Material {
    return this.lanes[0].material;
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
    const { meanSize } = this.material.mix;
    return Math.max(0, Math.ceil(bytes / meanSize - 1e-3)) * meanSize;
  }
}
