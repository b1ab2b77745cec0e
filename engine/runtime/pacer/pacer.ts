import type { Bytes } from '../../base/units';
import type { Gogc } from '../../run/go-values';
import type { Mode, PacerId } from '../../run/modes';
import type { Settings } from '../../run/settings';
import { AtGoalPacing } from './at-goal-pacing';
import { ConsMarkPacing, greatestRecent, meanOfTwo, proportionalIntegral } from './cons-mark-pacing';
import { HEADROOMS, limitGoal, type MemoryUse } from './memory-limit';
import type { Goal, Pacing, PacingFactory } from './pacing';
import { TriggerRatioPacing } from './trigger-ratio-pacing';

const PACERS: Record<PacerId, PacingFactory> = {
  'at-goal': (growth) => new AtGoalPacing(growth),
  'trigger-ratio': (growth) => new TriggerRatioPacing(growth, false),
  'soft-goal': (growth) => new TriggerRatioPacing(growth, true),
  'cons-mark-pi': (growth, globals) => new ConsMarkPacing(growth, proportionalIntegral(), globals),
  'cons-mark-mean': (growth, globals) => new ConsMarkPacing(growth, meanOfTwo(), globals),
  'cons-mark-greatest': (growth, globals, peak) => new ConsMarkPacing(growth, greatestRecent(peak), globals),
};

/** mgcpacer.go, heapGoalInternal: joins the goal by GOGC with the goal by GOMEMLIMIT, and the lower wins. */
export class Pacer {
  readonly pacing: Pacing;
  readonly limit: Bytes;
  marked: Bytes = 0;
  gogc: Gogc;

  constructor(
    settings: Settings,
    private readonly mode: Pick<Mode, 'pacing' | 'limitHeadroom'>,
    private readonly memory: MemoryUse,
    globalsBytes: Bytes,
    consMarkPeak = 1,
  ) {
    this.pacing = PACERS[mode.pacing](
      settings.gogc === 'off' ? Infinity : settings.gogc / 100,
      globalsBytes,
      consMarkPeak,
    );
    this.gogc = settings.gogc;
    this.limit = settings.gomemlimit === 'off' ? Infinity : settings.gomemlimit;
  }

  /** Under a limit this moves with the memory beside the heap, so it is asked for afresh each time. */
  goal(triggeredAt: Bytes = 0): Goal {
    const bytes = this.goalByLimit();
    const binds = bytes < Infinity && bytes < this.pacing.goal(0).bytes;
    return binds ? { bytes, source: 'limit' } : this.pacing.goal(triggeredAt);
  }

  goalByLimit(): Bytes {
    const { limitHeadroom } = this.mode;
    return this.limit !== Infinity && limitHeadroom
      ? limitGoal(this.limit, this.memory, this.marked, HEADROOMS[limitHeadroom])
      : Infinity;
  }

  trigger(): Bytes {
    return this.pacing.trigger(this.goal());
  }

  /** mgcpacer.go, setGCPercent. */
  setGcPercent(gogc: number): void {
    this.gogc = gogc;
    this.pacing.setGrowth(gogc / 100);
  }

  commit(markedBytes: Bytes, heapWork: Bytes, rootWork: Bytes): void {
    this.marked = markedBytes;
    this.pacing.commit(markedBytes, heapWork, rootWork);
  }
}
