import { maxOf } from '../base/maths';
import { type Candidate, isOfLater, LIKELIEST } from '../run/candidate';
import { FIGURES, FIGURE_KEYS, type Summary } from '../run/figures';
import { type Basis, type Facts, UNANCHORED } from '../run/prediction';
import type { Run } from '../run/run';
import type { Settings } from '../run/settings';
import type { Bytes, Seconds } from '../base/units';
import { type SimulateOptions, simulatePlan } from '../simulate/simulate';
import { abridged } from '../workload/abridge';
import { type Plan, planWorkload } from '../workload/plan';
import { type Scaling, scaleWorkload } from '../workload/scale';
import type { Workload } from '../workload/schema';
import { refillAt, responseAt } from './response';
import { type Level, Levels } from './settle/levels';
import { settle, settleAtGoal, type Settled, settledLatency } from './settle/settle';
import { varied, withinQuota } from './vary';

/** A search comes back to the same settings again and again. A sweep never does, so this bounds what it leaves behind. */
const MAX_REMEMBERED = 5000;

/** The settings that evidence does not state. Advice that would not change one leaves it alone. */
export function guessedKeys({ candidates }: Pick<Facts, 'candidates'>): ('gogc' | 'gomemlimit')[] {
  return (['gogc', 'gomemlimit'] as const).filter((key) =>
    candidates.some(({ recorded }) => key in recorded),
  );
}

/** A subject made ready to be played again and again, as any of its candidates: over its own work, or on until it settles. */
export class Program<Known extends Facts = Basis> {
  readonly candidates: Candidate[];
  readonly levels: Levels;
  private readonly remembered = new Map<string, Settled>();

  constructor(
    readonly plan: Plan,
    readonly basis: Known | null,
  ) {
    this.candidates = basis?.candidates ?? [LIKELIEST];
    this.levels = new Levels(plan, basis !== null);
  }

  /** The work that the workload describes. */
  play(settings: Settings, candidate = LIKELIEST, options: SimulateOptions = {}, stress: Scaling = {}): Run {
    return this.playOn(this.plan.workload, settings, candidate, options, stress);
  }

  /** The same work's totals and findings. Of long evidence only a part is played, and its totals are scaled up. */
  totals(
    settings: Settings,
    candidate = LIKELIEST,
    options: SimulateOptions = {},
    stress: Scaling = {},
  ): Pick<Run, 'summary' | 'findings' | 'cycles' | 'profile'> {
    const { workload, times } = abridged(
      this.plan.workload,
      this.basis?.source === 'cycles' ? this.basis.logCycles : 0,
    );
    const run = this.playOn(workload, settings, candidate, { ...options, samples: false }, stress);
    return times === 1 ? run : { ...run, summary: scaledUp(run.summary, times) };
  }

  /** Settled at one of its levels. `stress` is added to the candidate. */
  settled(level: Level, settings: Settings, candidate = LIKELIEST, stress: Scaling = {}): Settled {
    const key = JSON.stringify([level, Object.values(settings), Object.values(candidate), stress]);
    let settled = this.remembered.get(key);
    if (!settled) {
      if (this.remembered.size >= MAX_REMEMBERED) this.remembered.clear();
      // Evidence of a quiet hour does not show that load will never take the heap up to its goal.
      settled = (level === 'peak' && this.basis ? settleAtGoal : settle)(
        scaleWorkload(this.workloadAt(level, settings, candidate), stress),
        this.settingsIn(candidate, settings),
      );
      this.remembered.set(key, settled);
    }
    return settled;
  }

  /** A candidate's RSS less Go's memory, at its highest in any run. */
  uncountedBytes({ outsideBytes }: Candidate): Bytes {
    const { outsideMemory, untouchedMemory } = this.plan.workload;
    const seen = maxOf(this.basis?.responses ?? [], (response) => response.outsideBytes);
    return outsideMemory - untouchedMemory + outsideBytes + (this.basis?.anchor.outsideBytes ?? 0) + seen;
  }

  /** p99 once it has settled at its peak; null with no requests. */
  settledP99(settings: Settings, candidate = LIKELIEST): Seconds | null {
    return settledLatency(this.workloadAt('peak', settings, candidate), this.settingsIn(candidate, settings));
  }

  private playOn(
    work: Workload,
    settings: Settings,
    candidate: Candidate,
    options: SimulateOptions,
    stress: Scaling,
  ): Run {
    const own = this.workloadOf(work, settings, candidate, false);
    const workload = Object.keys(stress).length > 0 ? scaleWorkload(own, stress) : own;
    return simulatePlan(workload === this.plan.workload ? this.plan : planWorkload(workload), {
      ...options,
      settings: this.settingsIn(candidate, settings),
      engine: 'flow',
    });
  }

  private workloadAt(level: Level, settings: Settings, candidate: Candidate): Workload {
    const { rate, markCost, usualLive, peakLive, outsideBytes } = this.basis?.anchor ?? UNANCHORED;
    const live = { mean: 1, lastMean: 1, fullest: usualLive, lastFullest: usualLive, peak: peakLive }[level];
    const anchored = varied(this.levels.workload(level), { rate, markCost, live, outsideBytes });
    return this.workloadOf(anchored, settings, candidate, level === 'peak');
  }

  private workloadOf(
    workload: Workload,
    settings: Settings,
    candidate: Candidate,
    isPeak: boolean,
  ): Workload {
    const { basis } = this;
    if (!basis) return candidate === LIKELIEST ? workload : varied(workload, candidate);
    const bounded = withinQuota(workload, settings);
    const responding = basis.responses.length > 0 ? varied(bounded, responseAt(basis, settings)) : bounded;
    // A pool's refills cost CPU. They are garbage, and so do not bear on what fits.
    if (candidate.unknown === 'pool-unknown')
      return isPeak ? responding : varied(responding, { rate: refillAt(basis, settings) });
    const isPlain = candidate === LIKELIEST || (isOfLater(candidate) && !isPeak);
    return isPlain ? responding : varied(responding, candidate);
  }

  /** A guessed setting that is not changed is whatever this candidate really had. */
  private settingsIn({ recorded }: Candidate, settings: Settings): Settings {
    const isKept = (key: keyof typeof recorded): boolean => settings[key] === this.basis?.recorded[key];
    return {
      ...settings,
      gogc: (isKept('gogc') ? recorded.gogc : null) ?? settings.gogc,
      gomemlimit: (isKept('gomemlimit') ? recorded.gomemlimit : null) ?? settings.gomemlimit,
    };
  }
}

function scaledUp(summary: Summary, times: number): Summary {
  const scaled = { ...summary };
  for (const key of FIGURE_KEYS) {
    const value = summary[key];
    if (value !== null && (FIGURES[key].total || key === 'wallSeconds'))
      scaled[key] = FIGURES[key].unit === 'seconds' ? value * times : Math.round(value * times);
  }
  return scaled;
}
