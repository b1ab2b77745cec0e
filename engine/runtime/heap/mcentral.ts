import { IntStack } from './arrays';
import { NO_SPAN } from './mheap';
import type { SpanId } from './object-graph';

/** mcentral.go, cacheSpan: the spans of one class that no P has cached. */
export class MCentral {
  partial = new IntStack();
  full = new IntStack();
  private unsweptPartial = new IntStack();
  private unsweptFull = new IntStack();

  /** When marking ends, the unswept lists are empty and every span needs sweeping, so the lists trade places. */
  markAllUnswept(): void {
    [this.partial, this.unsweptPartial] = [this.unsweptPartial, this.partial];
    [this.full, this.unsweptFull] = [this.unsweptFull, this.full];
  }

  takePartial(): SpanId {
    return this.partial.length > 0 ? this.partial.pop() : NO_SPAN;
  }

  /** Those that had room come first: they are sure to have it still. */
  takeUnswept(): SpanId {
    if (this.unsweptPartial.length > 0) return this.unsweptPartial.pop();
    return this.unsweptFull.length > 0 ? this.unsweptFull.pop() : NO_SPAN;
  }
}
