import { maxOf, median, sumOf } from '../../base/maths';
import type { Evidence, Observation } from '../../evidence/observation';
import type { ProfiledSite } from '../../evidence/profile/heap-profile';
import type { RecordedLatency } from '../../run/latency';
import { NO_CONTAINER } from '../../run/metrics';
import { type Basis, NO_DOUBT } from '../../run/prediction';
import { anchor } from './anchor';
import { fitCaveats } from './caveats';
import { correctMarkCost, fitPauseSpread } from './costs';
import { draftWorkload } from './draft';
import { fitHiddenMemory, recordedRss } from './hidden-memory';
import { fitInside, guessLimit, insideUnderLimit } from './limit';
import { fitRequests } from './requests';
import { checkedScales, type Scales } from './scales';
import { withTypicalCycles } from './typical-cycles';
import { workloadText } from './workload-text';

export interface Fit {
  workload: string;
  basis: Basis;
  siteNames: string[];
}

export interface EvidenceOptions {
  profile?: ProfiledSite[];
  scales?: Scales;
  latency?: RecordedLatency;
  /** Runs of the same program at other settings. Any that a known limit bound shows what that limit counts. */
  others?: Evidence[];
}

function measuredFigures(observations: Observation[]): Basis['measured'] {
  const gcCpuSeconds = sumOf(
    observations,
    ({ marking, pauseCpu, cycles }) => (marking.cpu + pauseCpu) * cycles,
  );
  const capacity = sumOf(
    observations,
    ({ before, marking, pauseCpu, procs }) => (before.seconds + marking.seconds) * procs + pauseCpu,
  );
  return {
    cycles: sumOf(observations, ({ cycles }) => cycles),
    gcCpuSeconds,
    gcCpuShare: capacity > 0 ? Math.min(1, gcCpuSeconds / capacity) : 0,
    peakHeapBytes: maxOf(observations, ({ peakHeapBytes }) => peakHeapBytes.low),
  };
}

/** Fits a workload to evidence, so that the flow engine can play the same program under other settings. */
export function fitEvidence(
  given: Evidence,
  { profile, scales, latency, others = [] }: EvidenceOptions = {},
): Fit {
  // The evidence's times already hold any throttling, so it is replayed with no quota.
  const { cpuQuota } = given.settings;
  const { evidence, isSample } = withTypicalCycles({
    ...given,
    settings: { ...given.settings, cpuQuota: 'off' },
  });
  const { averaged } = evidence;
  const { fitted: draft, phaseFitter, steps } = draftWorkload(evidence, profile);
  const costed = correctMarkCost(draft, phaseFitter);
  // Of several runs, the one that shows most hidden is the one to believe.
  const [inside = null] = [evidence, ...others]
    .flatMap((each) => insideUnderLimit(costed, each) ?? [])
    .sort((a, b) => b.low - a.low);
  const anchored = anchor(guessLimit(fitInside(costed, inside, evidence), evidence), evidence);
  const { fitted: hidden, cases } = fitHiddenMemory(
    anchored.fitted,
    evidence,
    inside !== null && inside.high < Infinity,
  );

  const { observations } = evidence;
  const varied = { ...hidden, pauseSpread: fitPauseSpread(observations) };
  const served = latency && fitRequests({ ...varied, settings: { ...varied.settings, cpuQuota } }, latency);
  const fitted = { ...varied, requests: served?.requests };
  const siteNames = fitted.sites.map((site) => site.name);
  return {
    workload: workloadText(fitted, checkedScales(scales, siteNames)),
    siteNames,
    basis: {
      recorded: { ...fitted.settings, cpuQuota },
      releaseIsAssumed: true,
      caveats: fitCaveats(evidence, fitted),
      logCycles: !averaged ? steps.length : averaged.isSeries ? given.observations.length : 1,
      typicalLiveBytes: median(steps.map((step) => step.liveBytes)),
      longestPauseSeconds: maxOf(observations, (each) => each.longestPauseSeconds),
      recordedRssBytes: recordedRss(evidence)?.rssBytes?.value ?? null,
      measured: scales?.length || averaged ? null : measuredFigures(observations),
      limitIsGuessed: !evidence.limitIsKnown && fitted.settings.gomemlimit !== 'off',
      quiet: observations.filter(({ trigger }) => trigger === 'time').length > observations.length / 2,
      replayError: anchored.error,
      memoryCases: cases,
      responses: [],
      peakLiveFactor: averaged?.peakLiveFactor ?? 1,
      doubt: averaged?.doubt ?? NO_DOUBT,
      isSample,
      container: averaged?.container ?? NO_CONTAINER,
      latency: served?.basis ?? null,
    },
  };
}
