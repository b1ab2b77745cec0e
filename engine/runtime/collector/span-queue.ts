import { grown, IntStack } from '../heap/arrays';
import { NIL, type ObjectId, type SpanId } from '../heap/object-graph';

/** mgcmark_greenteagc.go, tryDeferToSpanScan: Green Tea's queue. It is first in, first out, so that marks pile up in a span while it waits. */
export class SpanQueue {
  /** By span: the range of its objects greyed since it was queued. NIL when it is not queued. */
  private lowest = new Int32Array(64);
  private highest = new Int32Array(64);
  private incoming = new IntStack();
  private outgoing = new IntStack();
  /** The range of the span last taken. */
  from: ObjectId = NIL;
  to: ObjectId = NIL;

  add(span: SpanId, object: ObjectId): void {
    if (span >= this.lowest.length) {
      this.lowest = grown(this.lowest, span * 2);
      this.highest = grown(this.highest, span * 2);
    }
    if (this.lowest[span] === NIL) {
      this.lowest[span] = this.highest[span] = object;
      this.incoming.push(span);
    } else if (object < this.lowest[span]) this.lowest[span] = object;
    else if (object > this.highest[span]) this.highest[span] = object;
  }

  /** Takes the oldest span, and sets `from` and `to`. False when the queue is empty. */
  take(): boolean {
    if (this.outgoing.length === 0) {
      while (this.incoming.length > 0) this.outgoing.push(this.incoming.pop());
      if (this.outgoing.length === 0) return false;
    }
    const span = this.outgoing.pop();
    this.from = this.lowest[span];
    this.to = this.highest[span] + 1;
    this.lowest[span] = NIL;
    return true;
  }
}
