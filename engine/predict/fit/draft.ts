import { sumOf } from '../../base/maths';
import { KiB, SECONDS_PER_NS, type Share } from '../../base/units';
import type { Evidence } from '../../evidence/observation';
import type { ProfiledSite } from '../../evidence/profile/heap-profile';
import { collectorFor } from '../../runtime/collector/collector';
import { DEFAULT_COSTS } from '../../workload/costs';
import { fitPauseCost } from './costs';
import { withUnseenPeaks } from './unseen-peaks';
import { MIN_STACK_CAPACITY } from './inside';
import { FITTED_STACK_SIZE, PhaseFitter } from './phases';
import { fitRoots } from './roots';
import { SiteFitter } from './sites';
import { stepsOf } from './steps';
import type { FittedWorkload } from './workload-text';

/** With a profile's sites in each phase there are fewer phases, so that the text stays small enough to edit. */
const MAX_SITE_LINES = 400;
const MAX_PHASES = 200;
/**
 * Holes and work buffers of a real heap of small objects, which one kind of object does not have.
 * Empirical: fitted to the heaps that large limits leave in bench/truth.
 */
const USUAL_HEAP_OVERHEAD = 0.02;
const SMALL_OBJECT_BYTES = 1 * KiB;

/** The workload that the observations give directly, before any replay corrects it. */
export function draftWorkload(
  evidence: Evidence,
  profile?: ProfiledSite[],
): { fitted: FittedWorkload; phaseFitter: PhaseFitter } {
  const { name, settings, observations, fromProcessStart } = evidence;
  const steps = stepsOf(observations);
  const roots = fitRoots(observations, settings.gogc);
  const phaseFitter = new PhaseFitter(steps, roots, DEFAULT_COSTS);
  const siteFitter = new SiteFitter(collectorFor(settings), DEFAULT_COSTS);

  const heapCpu = sumOf(
    steps,
    (step) => step.markCpu - phaseFitter.modelCpu(0, phaseFitter.goroutines(step.stackBytes), []),
  );
  const whole = siteFitter.whole(heapCpu / SECONDS_PER_NS / sumOf(steps, (step) => step.liveBytes));
  const last = steps[steps.length - 1];
  const growthShare: Share = Math.min(1, last.liveBytes / Math.max(1, last.position));
  const sites = profile ? siteFitter.split(whole, profile, growthShare) : [whole];

  const phases = phaseFitter.phases(
    sites,
    Math.min(MAX_PHASES, Math.floor(MAX_SITE_LINES / sites.length)),
    fromProcessStart,
  );

  const fitted: FittedWorkload = {
    name,
    settings,
    cycles: evidence.averaged ? 0 : sumOf(observations, (each) => each.cycles),
    consMarkPeak: 1,
    globalsBytes: roots.globalsBytes,
    stackSize: FITTED_STACK_SIZE,
    stackCapacity: MIN_STACK_CAPACITY,
    holeBytes: 0,
    outsideBytes: 0,
    pauseCost: fitPauseCost(
      observations,
      settings.gomaxprocs,
      DEFAULT_COSTS,
      collectorFor(settings).spanWalk,
    ),
    pauseSpread: 0,
    heapOverhead: whole.size <= SMALL_OBJECT_BYTES ? USUAL_HEAP_OVERHEAD : 0,
    sites,
    phases: withUnseenPeaks(phases),
  };
  return { fitted, phaseFitter };
}
