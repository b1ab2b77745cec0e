import type { Bytes } from '../../base/units';
import { type Goal, gogcGoal, type Pacing } from './pacing';

/** next_gc in the C runtime (mgc0.c). Before Go 1.5 the program does not run during marking, so a cycle simply starts at its goal. */
export class AtGoalPacing implements Pacing {
  private marked: Bytes = 0;

  constructor(private growth: number) {}

  countedRoots(): Bytes {
    return 0;
  }

  goal(): Goal {
    return gogcGoal(this.growth, this.marked, 0);
  }

  trigger(goal: Goal): Bytes {
    return goal.bytes;
  }

  assistRatio(): number {
    return 0;
  }

  observe(): void {
    // There is no feedback: nothing is allocated between the trigger and the end of marking.
  }

  commit(markedBytes: Bytes): void {
    this.marked = markedBytes;
  }

  setGrowth(growth: number): void {
    this.growth = growth;
  }
}
