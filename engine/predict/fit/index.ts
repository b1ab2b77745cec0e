import { maxOf, median, sumOf } from '../../base/maths';
import type { Share } from '../../base/units';
import { type Evidence, type Observation, periodOf, weightOf } from '../../evidence/observation';
import type { ProfiledSite } from '../../evidence/profile/heap-profile';
import { LIKELIEST } from '../../run/candidate';
import type { Dashboard } from '../../run/dashboard';
import type { RecordedLatency } from '../../run/latency';
import { NO_CONTAINER } from '../../run/metrics';
import { type Basis, type Facts, UNANCHORED } from '../../run/prediction';
import { withReleasedKeys } from '../../run/released-basis';
import { Program } from '../program';
import { anchorMemory, anchorRates, seenMemory, seenRates, unevenness } from './anchor-outlook';
import { anchorReplay, corrected } from './anchor-replay';
import { fitCaveats } from './caveats';
import { correctMarkCost, fitPauseSpread } from './costs';
import { draftWorkload } from './draft';
import { fitHiddenMemory, recordedRss } from './hidden-memory';
import { asLevel, asUsualCycle, levelCycles } from './level-draft';
import { fitInside, guessLimit, insideUnderLimit } from './limit';
import { chanceCandidates, growthCandidates, POOL_REFILLS } from './open-ends';
import { planOfFitted } from './replay';
import { fitRequests } from './requests';
import { checkedScales, type Scales } from './scales';
import { stepsOf } from './steps';
import { type FittedWorkload, workloadText } from './workload-text';

export interface Fit {
  workload: string;
  basis: Basis;
  siteNames: string[];
}

export interface EvidenceOptions {
  profile?: ProfiledSite[];
  scales?: Scales;
  latency?: RecordedLatency;
  dashboard?: Dashboard;
  /** Runs of the same program at other settings. Any that a known limit bound shows what that limit counts. */
  others?: Evidence[];
}

function measuredFigures(observations: Observation[]): Basis['measured'] {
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
function factsOf(evidence: Evidence): Facts {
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
    peakLiveBytes: maxOf(observations, (each) => each.markedBytes.low),
    logCycles: averaged?.isSeries === false ? 1 : observations.length,
    typicalLiveBytes: median(stepsOf(observations).map((step) => step.liveBytes)),
    longestPauseSeconds: maxOf(observations, (each) => each.longestPauseSeconds),
    recordedRssBytes: recordedRss(evidence)?.rssBytes?.value ?? null,
    measured: averaged ? null : measuredFigures(observations),
    limitIsGuessed: !evidence.limitIsKnown && settings.gomemlimit !== 'off',
    limitIsKnown: evidence.limitIsKnown,
    quiet: timed > cycles / 2,
    replayError: null,
    responses: [],
    isSample: averaged !== undefined && (!averaged.isSeries || Math.abs(levelCycles(evidence) - cycles) >= 1),
    container: averaged?.container ?? NO_CONTAINER,
  };
}

/** Fits a workload to evidence, with the other candidates that it leaves open. */
export function fitEvidence(
  given: Evidence,
  { profile, scales, latency, dashboard = {}, others = [] }: EvidenceOptions = {},
): Fit {
  // The evidence's times already hold any throttling, so it is replayed with no quota.
  const { cpuQuota } = given.settings;
  const evidence: Evidence = { ...given, settings: { ...given.settings, cpuQuota: 'off' } };
  const { observations, averaged } = evidence;
  const facts = factsOf(given);
  const recordedIn = ({ settings }: FittedWorkload): Facts['recorded'] => ({ ...settings, cpuQuota });
  const programOf = (fitted: FittedWorkload): Program<Facts> => new Program(planOfFitted(fitted), facts);

  const { fitted: draft, phaseFitter } = draftWorkload(averaged ? asUsualCycle(evidence) : evidence, profile);
  const costed = correctMarkCost(averaged ? asLevel(draft, evidence) : draft, phaseFitter);
  // Of several runs, the one that shows most hidden is the one to believe.
  const [inside = null] = [evidence, ...others]
    .flatMap((each) => insideUnderLimit(costed, each) ?? [])
    .sort((a, b) => b.low - a.low);
  const limited = guessLimit(fitInside(costed, inside, evidence), evidence);

  /** A level workload has no replay apart from its outlook, so the corrections go into the workload itself. */
  const anchorLevel = (): { fitted: FittedWorkload; error: { raw: Share; anchored: Share } } => {
    const seen = seenRates(evidence, [0, 1], dashboard);
    const uneven = (consMarkPeak: number): FittedWorkload => ({ ...limited, consMarkPeak });
    const level = uneven(unevenness((peak) => programOf(uneven(peak)), recordedIn(limited), seen));
    const { rate, markCost, raw, error } = anchorRates(programOf(level), recordedIn(level), seen);
    return {
      fitted: corrected(level, { markRate: rate, markCost, allocation: rate }),
      error: { raw, anchored: error },
    };
  };
  const anchored = averaged ? anchorLevel() : anchorReplay(limited, evidence);
  const seen = seenMemory(evidence, dashboard);
  const hidden = fitHiddenMemory(
    anchored.fitted,
    evidence,
    inside !== null && inside.high < Infinity,
    seen.rssBytes !== null,
  );

  const [program, recorded] = [programOf(hidden.fitted), recordedIn(hidden.fitted)];
  const { rate, markCost } = anchorRates(
    program,
    recorded,
    seenRates(evidence, program.levels.usualShares, dashboard),
  );
  const anchor = anchorMemory(program, recorded, { rate, markCost }, seen);

  const varied = { ...hidden.fitted, pauseSpread: fitPauseSpread(observations) };
  const served = latency && fitRequests({ ...varied, settings: recorded }, latency);
  const fitted = { ...varied, requests: served?.requests };
  const siteNames = fitted.sites.map((site) => site.name);
  const candidates = [
    LIKELIEST,
    ...(averaged?.candidates ?? []),
    ...hidden.candidates,
    ...growthCandidates(stepsOf(observations), evidence),
    ...chanceCandidates(facts.logCycles, facts.typicalLiveBytes, anchored.error.anchored, served?.tails),
    POOL_REFILLS,
  ];
  return {
    workload: workloadText(fitted, checkedScales(scales, siteNames)),
    siteNames,
    basis: withReleasedKeys(
      {
        ...facts,
        recorded,
        candidates,
        anchor,
        ...fitCaveats(evidence, fitted, dashboard),
        peakLiveBytes: Math.max(
          (facts.peakLiveBytes ?? 0) * (averaged?.pastPeak ?? 1),
          dashboard.liveBytes ?? 0,
        ),
        measured: scales?.length ? null : facts.measured,
        replayError: anchored.error,
      },
      latency ?? null,
    ),
  };
}
