import { type CostModel, DEFAULT_COSTS, worldStopNs } from '../collector/cost-model';
import { collectorFor, type CollectorId } from '../collector/modes';
import { InputError } from '../errors';
import { goBytes } from '../format';
import { limitedGoal, markGoalSources } from '../gctrace/infer';
import { clamp, median, sumOf } from '../maths';
import {
  type Basis,
  type Cycle,
  markCpuSeconds,
  pauseCpuSeconds,
  type Run,
  settledLiveBytes,
} from '../run/run';
import type { Settings } from '../settings';
import { simulate } from '../simulate/simulate';
import { suggestion } from '../suggest';
import { type Bytes, MiB, SECONDS_PER_NS, type Share } from '../units';
import { caveatsOf } from './caveats';
import type { ProfiledSite } from './heap-profile';
import { observe } from './observations';
import { FITTED_STACK_SIZE, PhaseFitter } from './phases';
import { logFormatOf, type RecordedChoice, recordedSettings } from './recorded';
import { fitRoots } from './roots';
import { SiteFitter } from './sites';
import { type FittedWorkload, workloadText } from './workload-text';

export interface FitOptions {
  recorded?: RecordedChoice;
  /** The collector that the prediction will be for. */
  collector?: CollectorId;
  profile?: ProfiledSite[];
  /** By site: what its allocation is multiplied by. */
  scales?: [site: string, factor: number][];
}

export interface Fit {
  workload: string;
  basis: Basis;
  siteNames: string[];
}

/** With a profile's sites in each phase there are fewer phases, so that the text stays small enough to edit. */
const MOST_SITE_LINES = 400;
const MOST_PHASES = 200;
/** Holes and work buffers of a real heap of small objects, which one kind of object does not have. */
const USUAL_HEAP_OVERHEAD = 0.05;
const SMALL_OBJECT_BYTES = 1024;

function settingLines({ gomaxprocs, gogc, gomemlimit }: Settings): string[] {
  return [
    `gomaxprocs: ${gomaxprocs}`,
    `gogc: ${gogc}`,
    gomemlimit === 'off' ? '' : `gomemlimit: ${goBytes(gomemlimit)}`,
  ];
}

function pauseCostOf(cycles: Cycle[], procs: number, costs: CostModel): number {
  const concurrent = cycles.filter((cycle) => cycle.markSeconds > 0);
  const modelled = 2 * procs * worldStopNs(costs, procs) * SECONDS_PER_NS * concurrent.length;
  return modelled > 0 ? clamp(sumOf(concurrent, pauseCpuSeconds) / modelled, 0.01, 1e3) : 1;
}

function checkedScales(scales: FitOptions['scales'], siteNames: string[]): Map<string, number> {
  return new Map(
    scales?.map(([given, factor]) => {
      const matches = siteNames.includes(given)
        ? [given]
        : siteNames.filter((name) => name.endsWith(`.${given}`) || name.endsWith(`/${given}`));
      if (matches.length > 1)
        throw new InputError(`"${given}" could be ${matches.join(' or ')}; write it in full`);
      if (matches.length === 0) {
        const cure =
          siteNames.length > 1
            ? suggestion(given, siteNames)
            : `with no heap profile, the only site is "${siteNames[0]}"`;
        throw new InputError(`there is no site "${given}"; ${cure}`);
      }
      return [matches[0], factor];
    }),
  );
}

function limitedGoalOf({ cycles }: Run): Bytes | null {
  const goals = cycles.flatMap(({ goalSource, goalBytes }, index) =>
    goalSource === 'limit' && (goalBytes ?? 0) > (cycles[index - 1]?.liveBytes ?? 0) + 1
      ? [goalBytes ?? 0]
      : [],
  );
  return goals.length > 0 ? median(goals) : null;
}

/** Fits a workload to a log, so that the flow engine can play the same program under other settings. */
export function fitWorkload(run: Run, options: FitOptions = {}): Fit {
  const { profile, recorded: choice = {} } = options;
  const costs = DEFAULT_COSTS;
  const format = logFormatOf(run);
  let recorded = recordedSettings(run, choice, options.collector);
  const cycles = run.cycles.map((cycle) => ({ ...cycle }));
  markGoalSources(cycles, format, recorded.gogc);

  const observations = observe(cycles);
  const roots = fitRoots(cycles, recorded.gogc);
  const phaseFitter = new PhaseFitter(observations, recorded.gomaxprocs, roots, costs);
  const siteFitter = new SiteFitter(collectorFor(recorded), costs);
  const heapCpu = sumOf(
    observations,
    (each) => each.markCpu - phaseFitter.modelCpu(0, phaseFitter.goroutines(each.stackBytes), []),
  );
  const whole = siteFitter.whole(heapCpu / SECONDS_PER_NS / sumOf(observations, (each) => each.liveBytes));
  const last = observations[observations.length - 1];
  const growthShare: Share = Math.min(1, last.liveBytes / Math.max(1, last.position));
  const sites = profile ? siteFitter.split(whole, profile, growthShare) : [whole];

  const fitted: FittedWorkload = {
    name: run.name,
    settings: settingLines(recorded),
    globalsBytes: roots.globalsBytes,
    stackSize: FITTED_STACK_SIZE,
    pauseCost: pauseCostOf(cycles, recorded.gomaxprocs, costs),
    heapOverhead: whole.size <= SMALL_OBJECT_BYTES ? USUAL_HEAP_OVERHEAD : 0,
    sites,
    phases: phaseFitter.phases(
      sites,
      Math.min(MOST_PHASES, Math.floor(MOST_SITE_LINES / sites.length)),
      cycles[0].n === 1,
    ),
  };
  const replay = (): Run => simulate(workloadText(fitted), { settings: recorded, engine: 'flow' });

  // One replay shows what the plain sum of costs left out, such as Green Tea's visits to spans.
  const unit = simulate(
    workloadText({ ...fitted, phases: fitted.phases.map((phase) => ({ ...phase, markCost: 1 })) }),
    {
      settings: { ...recorded, gogc: 100, gomemlimit: 'off' },
      engine: 'flow',
    },
  ).cycles.filter((cycle) => cycle.markSeconds > 0);
  const plain = sumOf(unit, (cycle) =>
    phaseFitter.modelCpu(settledLiveBytes(cycle), (cycle.stackBytes ?? 0) / FITTED_STACK_SIZE, sites),
  );
  const leftOut = plain > 0 ? sumOf(unit, markCpuSeconds) / plain : 1;
  for (const phase of fitted.phases) phase.markCost /= leftOut;

  // Where a limit bound, the goals show how much memory was not heap: they fix the overhead, or else the limit.
  const seenGoal = limitedGoal(cycles, format, recorded.gogc);
  const limitIsKnown = choice.gomemlimit !== undefined || run.settings.gomemlimit !== null;
  const modelledGoal = seenGoal !== null && recorded.gomemlimit !== 'off' ? limitedGoalOf(replay()) : null;
  if (seenGoal !== null && modelledGoal !== null && recorded.gomemlimit !== 'off') {
    const ratio = modelledGoal / seenGoal;
    if (limitIsKnown) fitted.heapOverhead = clamp((1 + fitted.heapOverhead) * ratio - 1, 0, 1);
    else
      recorded = {
        ...recorded,
        gomemlimit: Math.round((recorded.gomemlimit + (seenGoal - modelledGoal) * 1.1) / MiB) * MiB,
      };
    fitted.settings = settingLines(recorded);
  }

  const siteNames = sites.map((site) => site.name);
  return {
    workload: workloadText(fitted, checkedScales(options.scales, siteNames)),
    siteNames,
    basis: {
      recorded,
      caveats: caveatsOf(run, recorded, choice),
      logCycles: cycles.length,
      typicalLiveBytes: median(observations.map((each) => each.liveBytes)),
      longestPauseSeconds: run.summary.maxPauseSeconds ?? 0,
    },
  };
}
