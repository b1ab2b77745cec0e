import { sumOf } from '../../base/maths';
import { type Bytes, KiB } from '../../base/units';

const MIN_STACK_BYTES = 2 * KiB;
/** Kept free below the last frame; a stack is full when only this is left. */
const GUARD_BYTES = 928;

/** The sizes of all goroutines' stacks. Goroutines with the same history form one group. */
export class Stacks {
  count = 0;
  /** In use in each stack. */
  usedBytes: Bytes = 0;
  /** Allocated to all of them. */
  allocatedBytes: Bytes = 0;
  private groups: { count: number; capacity: Bytes }[] = [];

  /** `minCapacity` is a mean over stacks that once grew, so it need not be a power of two. */
  constructor(private readonly minCapacity: Bytes = 0) {}

  /** stack.go, newstack. The youngest goroutines exit first. A stack that is too small doubles until it fits. */
  resize(count: number, usedBytes: Bytes): void {
    if (count === this.count && usedBytes === this.usedBytes) return;
    if (count > this.count) this.groups.push({ count: count - this.count, capacity: MIN_STACK_BYTES });
    let room = count;
    for (const group of this.groups) {
      group.count = Math.min(group.count, room);
      room -= group.count;
      while (group.capacity < usedBytes + GUARD_BYTES) group.capacity *= 2;
    }
    this.groups = this.groups.filter((group) => group.count > 0);
    this.count = count;
    this.usedBytes = usedBytes;
    this.measure();
  }

  /** stack.go, shrinkstack: a cycle halves each stack that it finds under a quarter used. */
  shrink(): void {
    for (const group of this.groups) {
      if (group.capacity > MIN_STACK_BYTES && this.usedBytes + GUARD_BYTES < group.capacity / 4) {
        group.capacity /= 2;
        this.measure();
      }
    }
  }

  get scannableBytes(): Bytes {
    return this.count * this.usedBytes;
  }

  private measure(): void {
    this.allocatedBytes = sumOf(
      this.groups,
      (group) => group.count * Math.max(group.capacity, this.minCapacity),
    );
  }
}

/** What a new stack has allocated once it holds this much. */
export function stackCapacityFor(usedBytes: Bytes): Bytes {
  return Math.max(MIN_STACK_BYTES, 2 ** Math.ceil(Math.log2(usedBytes + GUARD_BYTES)));
}
