import { maxOf, median } from '../base/maths';
import type { Bytes, Seconds } from '../base/units';
import type { Basis, MemoryCase, Steady } from '../run/prediction';
import type { Run } from '../run/run';
import { coresOf, type Settings } from '../run/settings';
import { type SimulateOptions, simulatePlan } from '../simulate/simulate';
import { fineLogNormal } from '../workload/distribution';
import { type Plan, planWorkload } from '../workload/plan';
import { scaleWorkload, type Scaling } from '../workload/scale';
import type { Workload } from '../workload/schema';
import { responseAt } from './response';
import { consMarkPeakOf, levelWorkload } from './settle/level-workload';
import { settle, settleAtGoal, type Settled, settledLatency } from './settle/settle';
import { busyStretch, fullestPhase, lastLevelStretch } from './settle/stretches';
import { fullestOf, type Moment, timelineOf } from './settle/timeline';

/** A way in which the program may differ from its workload. */
export interface Variation extends Scaling {
  memoryCase?: MemoryCase;
  latencyCase?: NonNullable<Basis['latency']>['cases'][number];
}

/** What such a program is taken to want of its quota. */
const LOAD_OF_QUOTA = 0.5;

function allocatedStackBytes({ phases, goroutines, stackCapacity }: Workload): Bytes {
  return maxOf(phases, (phase) => phase.goroutines ?? goroutines) * stackCapacity;
}

function inLatencyCase(
  workload: Workload,
  { wait, ...delays }: NonNullable<Variation['latencyCase']>,
): Workload {
  const waits = fineLogNormal(...wait);
  const waiting = (requests: Workload['requests']): Workload['requests'] =>
    requests && { ...requests, wait: waits };
  return {
    ...workload,
    ...delays,
    requests: waiting(workload.requests),
    phases: workload.phases.map((phase) => ({ ...phase, requests: waiting(phase.requests) })),
  };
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
    const isPlain =
      Object.keys(variation).length === 0 && !this.basis?.responses.length && !this.doubtsLoad(settings);
    const plan = isPlain ? this.plan : planWorkload(this.varied(this.plan.workload, settings, variation));
    return simulatePlan(plan, { ...options, settings: this.settingsIn(settings, variation), engine: 'flow' });
  }

  /** Settled at the highest live heap and the most goroutines seen, with the heap run up to its goal. */
  atPeak(settings: Settings, variation: Variation = {}): Settled {
    return settleAtGoal(
      this.varied(this.peakLevel(), settings, variation),
      this.settingsIn(settings, variation),
    );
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

  /**
   * A fit judges the program's load by how little idle marking there was. On a host with far more processors than the
   * quota, idle workers run out of work first, so that can come to more than the quota itself.
   */
  doubtsLoad({ cpuQuota }: Settings): boolean {
    const { gomaxprocs, phases } = this.plan.workload;
    if (!this.basis || cpuQuota === 'off' || gomaxprocs <= 2 * cpuQuota) return false;
    return median(phases.map(({ cpuLoad = 0 }) => cpuLoad)) * gomaxprocs > cpuQuota * LOAD_OF_QUOTA;
  }

  /** p99 once it has settled as in `atPeak`; null with no requests. */
  settledP99(settings: Settings, variation: Variation = {}): Seconds | null {
    return settledLatency(this.varied(this.peakLevel(), settings, variation), settings);
  }

  private peakLevel(): Workload {
    return this.level('peak', (moments) => {
      const workload = levelWorkload(
        this.plan,
        (this.basis ? busyStretch : fullestPhase)(moments),
        fullestOf(moments),
      );
      return scaleWorkload(workload, { live: this.basis?.peakLiveFactor, sameAllocation: true });
    });
  }

  private level(key: string, make: (moments: Moment[]) => Workload): Workload {
    const workload = this.levels.get(key) ?? make((this.timeline ??= timelineOf(this.plan)));
    this.levels.set(key, workload);
    return workload;
  }

  private varied(
    given: Workload,
    settings: Settings,
    { memoryCase, latencyCase, ...scaling }: Variation,
  ): Workload {
    const workload = latencyCase ? inLatencyCase(given, latencyCase) : given;
    const { stackFactor = 1, holeBytes = 0, outsideBytes = 0 } = memoryCase ?? {};
    const { outsideBytes: seenOutside, ...factors } = responseAt(this.basis, settings);
    const inCase = {
      ...workload,
      ...(this.doubtsLoad(settings) && {
        phases: workload.phases.map((phase) => ({
          ...phase,
          cpuLoad: Math.min(phase.cpuLoad ?? 1, (LOAD_OF_QUOTA * coresOf(settings)) / workload.gomaxprocs),
        })),
      }),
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
