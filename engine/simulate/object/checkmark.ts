import { IntStack } from '../../runtime/heap/arrays';
import type { Layout } from '../../runtime/heap/layouts';
import { BLACK, EDGES_PER_OBJECT, NIL, type ObjectGraph, WHITE } from '../../runtime/heap/object-graph';
import type { RootTable } from './root-table';

/**
 * Checks the graph again after marking, as GODEBUG=gccheckmark=1 does, and counts the reachable objects
 * that the sweep is about to free. Pointers to them become nil, so that the run can go on.
 */
export class Checkmark {
  private seen = new Uint8Array(0);
  private lost = 0;
  private readonly pending = new IntStack();

  constructor(
    private readonly graph: ObjectGraph,
    private readonly layouts: readonly Layout[],
  ) {}

  countLost(rootSlots: Int32Array[], tables: RootTable[]): number {
    const forEachRoot = (visit: (slots: Int32Array, index: number) => void): void => {
      for (const slots of rootSlots) for (let index = 0; index < slots.length; index++) visit(slots, index);
      for (const { slots, mask, head, tail } of tables) {
        for (let position = head; position < tail; position++) visit(slots, position & mask);
      }
    };
    // If no root and no black object points to a white one, nothing is lost. That takes one pass in order, and no walk.
    let rootsAreBlack = true;
    forEachRoot((slots, index) => (rootsAreBlack &&= this.graph.colour[slots[index]] !== WHITE));
    if (rootsAreBlack && !this.hasBlackToWhite()) return 0;

    this.seen = new Uint8Array(this.graph.size);
    this.lost = 0;
    forEachRoot((slots, index) => this.walkFrom(slots, index));
    return this.lost;
  }

  private hasBlackToWhite(): boolean {
    const { colour, layout, edges, size } = this.graph;
    for (let object = 1; object < size; object++) {
      if (colour[object] !== BLACK || this.layouts[layout[object]].pointerWords === 0) continue;
      const first = object * EDGES_PER_OBJECT;
      for (let edge = first; edge < first + EDGES_PER_OBJECT; edge++)
        if (colour[edges[edge]] === WHITE) return true;
    }
    return false;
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
    if (this.seen[object] === 1) return;
    this.seen[object] = 1;
    if (isLost) this.lost++;
    if (this.layouts[this.graph.layout[object]].pointerWords > 0) this.pending.push(object);
  }
}
