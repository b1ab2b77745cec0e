import { maxOf, median, sumOf } from '../../base/maths';
import { type Evidence, type Observation, periodOf, weightOf } from '../../evidence/observation';
import { LIKELIEST } from '../../run/candidate';
import type { Dashboard } from '../../run/dashboard';
import { NO_CONTAINER } from '../../run/metrics';
import { type Facts, UNANCHORED } from '../../run/prediction';
import { recordedRss } from './hidden-memory';
import { levelCycles } from './level-draft';
import { stepsOf } from './steps';

function measuredFigures(observations: Observation[]): Facts['measured'] {
  const gcCpuSeconds = sumOf(observations, (each) => (each.marking.cpu + each.pauseCpu) * weightOf(each));
  const capacity = sumOf(observations, (each) => periodOf(each) * each.procs);
  return {
    cycles: sumOf(observations, ({ cycles }) => cycles),
    gcCpuSeconds,
    gcCpuShare: capacity > 0 ? Math.min(1, gcCpuSeconds / capacity) : 0,
    peakHeapBytes: maxOf(observations, ({ peakHeapBytes }) => peakHeapBytes.low),
  };
}

/** What the evidence says for itself, before any workload is fitted. */
export function factsOf(evidence: Evidence, { liveBytes = 0 }: Dashboard): Facts {
  const { settings, observations, averaged } = evidence;
  const cycles = sumOf(observations, (each) => each.cycles);
  const timed = sumOf(observations, (each) => (each.trigger === 'time' ? each.cycles : 0));
  return {
    source: averaged?.source ?? 'cycles',
    recorded: settings,
    releaseIsAssumed: true,
    candidates: [LIKELIEST],
    anchor: UNANCHORED,
    hasRate: averaged?.hasRate ?? true,
    caveats: [],
    notes: [],
    peakLiveBytes: Math.max(
      liveBytes,
      maxOf(observations, (each) => each.markedBytes.low) * (averaged?.pastPeak ?? 1),
    ),
    logCycles: averaged?.isSeries === false ? 1 : observations.length,
    typicalLiveBytes: median(stepsOf(observations).map((step) => step.liveBytes)),
    longestPauseSeconds: maxOf(observations, (each) => each.longestPauseSeconds),
    recordedRssBytes: recordedRss(evidence)?.rssBytes?.value ?? null,
    measured: averaged ? null : measuredFigures(observations),
    limitIsGuessed: !evidence.limitIsKnown && settings.gomemlimit !== 'off',
    limitIsKnown: evidence.limitIsKnown,
    gogcIsKnown: averaged?.gogcIsKnown ?? true,
    gogcSetBy: 'environment',
    quiet: timed > cycles / 2,
    replayError: null,
    responses: [],
    isSample: averaged !== undefined && (!averaged.isSeries || Math.abs(levelCycles(evidence) - cycles) >= 1),
    container: averaged?.container ?? NO_CONTAINER,
  };
}
