import { InputError } from '../../base/errors';
import { formatCount } from '../../base/format';
import { LIMITS } from '../../base/limits';
import { grown } from './arrays';

/** An index into the graph's arrays. */
export type ObjectId = number;
export type SpanId = number;

export const NIL: ObjectId = 0;

/** One byte a slot stands for Go's allocation bit, its mark bit, and a place in the work queue. */
export const FREE = 0;
export const WHITE = 1;
export const GREY = 2;
export const BLACK = 3;

/** Pointers really stored in an object. The rest of its pointer words are nil, and cost only their scanning. */
export const EDGES_PER_OBJECT = 4;

/** Every slot of every span, with its colour and its pointers. A span owns a run of consecutive ids. */
export class ObjectGraph {
  colour: Uint8Array;
  layout: Uint16Array;
  span: Int32Array;
  edges: Int32Array;
  /** One past the highest id. */
  size = 1;

  /** Untouched memory is free, so a generous first capacity saves copying and costs nothing. */
  constructor(capacity = 1024) {
    this.colour = new Uint8Array(capacity);
    this.layout = new Uint16Array(capacity);
    this.span = new Int32Array(capacity);
    this.edges = new Int32Array(capacity * EDGES_PER_OBJECT);
  }

  /** Returns the first of `count` new ids. */
  addSlots(span: SpanId, count: number): ObjectId {
    const first = this.size;
    this.size += count;
    if (this.size > this.colour.length) this.grow();
    this.span.fill(span, first, this.size);
    return first;
  }

  private grow(): void {
    if (this.size > LIMITS.objectSlots) {
      throw new InputError(
        `the heap passes the object engine's limit of ${formatCount(LIMITS.objectSlots)} objects; use the flow engine`,
      );
    }
    const capacity = Math.min(LIMITS.objectSlots, this.size * 2);
    this.colour = grown(this.colour, capacity);
    this.layout = grown(this.layout, capacity);
    this.span = grown(this.span, capacity);
    this.edges = grown(this.edges, capacity * EDGES_PER_OBJECT);
  }
}
