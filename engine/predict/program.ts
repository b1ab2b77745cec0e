import { maxOf } from '../base/maths';
import type { Bytes } from '../base/units';
import type { Basis, MemoryCase, Steady } from '../run/prediction';
import type { Run } from '../run/run';
import type { Settings } from '../run/settings';
import { type SimulateOptions, simulatePlan } from '../simulate/simulate';
import { type Plan, planWorkload } from '../workload/plan';
import { scaleWorkload, type Scaling } from '../workload/scale';
import type { Workload } from '../workload/schema';
import { responseAt } from './response';
import { consMarkPeakOf, levelWorkload } from './settle/level-workload';
import { settle, settleAtGoal, type Settled } from './settle/settle';
import { busyStretch, fullestPhase, lastLevelStretch } from './settle/stretches';
import { fullestOf, type Moment, timelineOf } from './settle/timeline';

/** A way in which the program may differ from its workload. */
export interface Variation extends Scaling {
  memoryCase?: MemoryCase;
}

function allocatedStackBytes({ phases, goroutines, stackCapacity }: Workload): Bytes {
  return maxOf(phases, (phase) => phase.goroutines ?? goroutines) * stackCapacity;
}

/** A subject made ready to be played again and again: over the work that it describes, or on until it settles. */
export class Program {
  private timeline: Moment[] | null = null;
  private readonly levels = new Map<string, Workload>();

  constructor(
    readonly plan: Plan,
    readonly basis: Basis | null,
  ) {}

  /** The work that the workload describes. */
  play(settings: Settings, variation: Variation = {}, options: SimulateOptions = {}): Run {
    const isPlain = Object.keys(variation).length === 0 && !this.basis?.responses.length;
    const plan = isPlain ? this.plan : planWorkload(this.varied(this.plan.workload, settings, variation));
    return simulatePlan(plan, { ...options, settings: this.settingsIn(settings, variation), engine: 'flow' });
  }

  /** Settled at the highest live heap and the most goroutines seen, with the heap run up to its goal. */
  atPeak(settings: Settings, variation: Variation = {}): Settled {
    const level = this.level('peak', (moments) => {
      const workload = levelWorkload(
        this.plan,
        (this.basis ? busyStretch : fullestPhase)(moments),
        fullestOf(moments),
      );
      return scaleWorkload(workload, { live: this.basis?.peakLiveFactor, sameAllocation: true });
    });
    return settleAtGoal(this.varied(level, settings, variation), this.settingsIn(settings, variation));
  }

  /** Settled as in the last level stretch: its mean gives the rates, and its fullest moment the peaks. */
  steady(settings: Settings, variation: Variation = {}): Steady {
    const [usual, fullest] = [false, true].map((atFullest) => {
      const level = this.level(`last ${atFullest}`, (moments) => {
        const stretch = lastLevelStretch(moments);
        if (atFullest) return levelWorkload(this.plan, stretch, fullestOf(stretch));
        // Uneven cycles make the pacer start early. That makes cycles more frequent, but a calm one still nears the goal.
        return {
          ...levelWorkload(this.plan, stretch),
          ...(this.basis && { consMarkPeak: consMarkPeakOf(stretch) }),
        };
      });
      return settle(this.varied(level, settings, variation), settings).steady;
    });
    return { ...fullest, cyclesPerMinute: usual.cyclesPerMinute, gcCpuShare: usual.gcCpuShare };
  }

  private level(key: string, make: (moments: Moment[]) => Workload): Workload {
    const workload = this.levels.get(key) ?? make((this.timeline ??= timelineOf(this.plan)));
    this.levels.set(key, workload);
    return workload;
  }

  private varied(workload: Workload, settings: Settings, { memoryCase, ...scaling }: Variation): Workload {
    const { stackFactor = 1, holeBytes = 0, outsideBytes = 0 } = memoryCase ?? {};
    const { outsideBytes: seenOutside, ...factors } = responseAt(this.basis, settings);
    const inCase = {
      ...workload,
      stackCapacity: workload.stackCapacity * stackFactor,
      holes: Math.max(0, workload.holes + holeBytes),
      outsideMemory: Math.max(0, workload.outsideMemory + outsideBytes + seenOutside),
    };
    return scaleWorkload(
      this.basis?.responses.length ? scaleWorkload(inCase, { ...factors, sameAllocation: true }) : inCase,
      scaling,
    );
  }

  /** A guessed limit stands for whichever one left the goals that were seen, so it moves with what it held. */
  private settingsIn(settings: Settings, { memoryCase }: Variation): Settings {
    const { gomemlimit } = settings;
    if (
      !memoryCase ||
      !this.basis?.limitIsGuessed ||
      gomemlimit === 'off' ||
      gomemlimit !== this.basis.recorded.gomemlimit
    )
      return settings;
    const more =
      allocatedStackBytes(this.plan.workload) * (memoryCase.stackFactor - 1) + memoryCase.holeBytes;
    return { ...settings, gomemlimit: Math.max(0, Math.round(gomemlimit + more)) };
  }
}
