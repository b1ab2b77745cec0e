import type { Collector } from '../collector/modes';
import type { Settings } from '../settings';
import type { Bytes } from '../units';
import { limitGoal, type MemoryUse } from './memory-limit';
import type { Goal, Pacing } from './pacing';

/** Joins a collector's pacing by GOGC with GOMEMLIMIT: the lower goal wins. */
export class Pacer {
  readonly pacing: Pacing;
  readonly limit: Bytes;
  private marked: Bytes = 0;

  constructor(
    settings: Settings,
    private readonly collector: Collector,
    private readonly memory: MemoryUse,
    globalsBytes: Bytes,
  ) {
    this.pacing = collector.pacing(settings.gogc === 'off' ? Infinity : settings.gogc / 100, globalsBytes);
    this.limit = settings.gomemlimit === 'off' ? Infinity : settings.gomemlimit;
  }

  /** Under a limit this moves with the memory beside the heap, so it is asked for afresh each time. */
  goal(triggeredAt: Bytes = 0): Goal {
    const { limitHeadroom } = this.collector;
    if (this.limit !== Infinity && limitHeadroom) {
      const bytes = limitGoal(this.limit, this.memory, this.marked, limitHeadroom);
      if (bytes < this.pacing.goal(0).bytes) return { bytes, source: 'limit' };
    }
    return this.pacing.goal(triggeredAt);
  }

  trigger(): Bytes {
    return this.pacing.trigger(this.goal());
  }

  commit(markedBytes: Bytes, heapWork: Bytes, rootWork: Bytes): void {
    this.marked = markedBytes;
    this.pacing.commit(markedBytes, heapWork, rootWork);
  }
}
