import { IntStack } from '../../heap/arrays';
import type { Layout } from '../../heap/layouts';
import { BLACK, EDGES_PER_OBJECT, NIL, type ObjectGraph } from '../../heap/object-graph';
import type { RootTable } from './root-table';

/**
 * Walks the graph again after marking, as GODEBUG=gccheckmark=1 does, and counts the reachable objects
 * that the sweep is about to free. Pointers to them become nil, so that the run can go on.
 */
export class Checkmark {
  private seenIn = new Uint8Array(0);
  private walk = 0;
  private lost = 0;
  private readonly pending = new IntStack();

  constructor(
    private readonly graph: ObjectGraph,
    private readonly layouts: readonly Layout[],
  ) {}

  countLost(rootSlots: Int32Array[], tables: RootTable[]): number {
    if (this.seenIn.length < this.graph.size || this.walk === 255) {
      this.seenIn = new Uint8Array(this.graph.colour.length);
      this.walk = 0;
    }
    this.walk++;
    this.lost = 0;
    for (const slots of rootSlots)
      for (let index = 0; index < slots.length; index++) this.walkFrom(slots, index);
    for (const { slots, mask, head, tail } of tables) {
      for (let position = head; position < tail; position++) this.walkFrom(slots, position & mask);
    }
    return this.lost;
  }

  private walkFrom(slots: Int32Array, index: number): void {
    const { pending, graph } = this;
    this.visit(slots, index);
    while (pending.length > 0) {
      const first = pending.pop() * EDGES_PER_OBJECT;
      for (let edge = first; edge < first + EDGES_PER_OBJECT; edge++) this.visit(graph.edges, edge);
    }
  }

  private visit(slots: Int32Array, index: number): void {
    const object = slots[index];
    if (object === NIL) return;
    const isLost = this.graph.colour[object] !== BLACK;
    if (isLost) slots[index] = NIL;
    if (this.seenIn[object] === this.walk) return;
    this.seenIn[object] = this.walk;
    if (isLost) this.lost++;
    if (this.layouts[this.graph.layout[object]].pointerWords > 0) this.pending.push(object);
  }
}
