import type { Marker } from '../../runtime/collector/marker';
import { NIL, type ObjectId } from '../../runtime/heap/object-graph';
import { RootTable } from './root-table';

/** A sync.Pool. An object that nobody takes for two cycles is dropped. */
export class Pool {
  primary = new RootTable();
  victim = new RootTable();

  constructor(private readonly marker: Marker) {}

  /** NIL when the pool is empty. */
  get(): ObjectId {
    const table = this.primary.length > 0 ? this.primary : this.victim;
    if (table.length === 0) return NIL;
    const slot = --table.tail & table.mask;
    const object = table.slots[slot];
    this.marker.write(0, table.slots, slot, NIL);
    return object;
  }

  put(object: ObjectId): void {
    const slot = this.primary.append();
    this.marker.write(0, this.primary.slots, slot, object);
  }

  /** At the start of a cycle. */
  age(): void {
    this.victim = this.primary;
    this.primary = new RootTable();
  }
}
