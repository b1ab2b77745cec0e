import { keysOf, recordOf } from '../base/records';
import { MiB, type Range, type Seconds, type Share } from '../base/units';
import { findingsOf } from '../findings';
import type { Basis, Prediction } from '../run/prediction';
import type { Run } from '../run/run';
import type { Settings } from '../run/settings';
import type { SimulateOptions } from '../simulate/simulate';
import { cpuDoubt, GUESSED_FROM, knownSteady, knownSummary, lacksRate } from './doubt';
import { Program, type Variation } from './program';

type Ranged = keyof Prediction['range'];

/** Beyond what the live heap's own uncertainty explains. Empirical: docs/accuracy.md has how often the range holds. */
const RESIDUAL_ERROR: Record<Ranged, Share> = {
  cycles: 0.06,
  peakHeapBytes: 0.08,
  peakMemoryBytes: 0.1,
  peakRssBytes: 0.08,
  gcCpuSeconds: 0.3,
  p99LatencySeconds: 0.3,
};

/** Empirical: a live heap varies by about this share between cycles, so N cycles give its mean to 1/√N of that. */
const LIVE_SPREAD = 0.3;
const MAX_LIVE_DOUBT = 0.6;
/** A size in whole MiB misses the middle of its step by a quarter of a MiB, on average. */
const TRUNCATION_ERROR = MiB / 4;

const CPU_FINDINGS = ['costly-gc', 'assist-heavy'];

/** The live heap is seen once a cycle and in whole MiB, so few cycles or a small heap leave it vague. */
function liveUncertainty({ logCycles, typicalLiveBytes }: Basis): Share {
  return Math.min(MAX_LIVE_DOUBT, LIVE_SPREAD / Math.sqrt(logCycles) + TRUNCATION_ERROR / typicalLiveBytes);
}

/** A tail that rises is a queue that is starting to build, and a little more or less load then moves it a long way. */
function tailRange([least, most]: Range, p99: Seconds, { latency }: Basis): Range {
  const today = latency?.p99Seconds ?? p99;
  return [Math.min(least, Math.sqrt(least * today)), most * Math.sqrt(Math.max(1, p99 / today))];
}

/** Plays a fitted workload, and again for the range: with a smaller and a larger live heap, in each case of hidden memory. */
export function predictRun(
  program: Program,
  basis: Basis,
  settings: Settings,
  options: SimulateOptions = {},
): Run {
  const run = program.play(settings, {}, options);
  const doubt = liveUncertainty(basis);
  const [least, most] = [(1 - doubt) * basis.doubt.live[0], (1 + doubt) * basis.doubt.live[1]];
  const [first, last] = [basis.memoryCases.at(0), basis.memoryCases.at(-1)];
  // With no RSS, the first case hides least and the last most. With one, each may be the worse.
  const variations: Variation[] = [
    { live: least, memoryCase: first, latencyCase: basis.latency?.cases.at(0) },
    { live: most, memoryCase: last, latencyCase: basis.latency?.cases.at(-1) },
    ...(basis.recordedRssBytes !== null && settings.gomemlimit !== 'off'
      ? [{ live: most, memoryCase: first }]
      : []),
  ];
  const others = variations.map((variation) =>
    program.play(
      settings,
      { ...variation, sameAllocation: true },
      { maxCycles: options.maxCycles, samples: false, latency: 'brief' },
    ),
  );
  const rangeOf = (key: Ranged): Range => {
    const values = [run, ...others].map(({ summary }) => summary[key] ?? 0);
    return [Math.min(...values) * (1 - RESIDUAL_ERROR[key]), Math.max(...values) * (1 + RESIDUAL_ERROR[key])];
  };
  const [fewestCycles, mostCycles] = rangeOf('cycles');
  const [leastCpu, mostCpu] = rangeOf('gcCpuSeconds');
  const range = {
    ...recordOf(keysOf(RESIDUAL_ERROR), rangeOf),
    cycles: [Math.floor(fewestCycles), Math.ceil(mostCycles)] as Range,
    p99LatencySeconds:
      run.summary.latency && tailRange(rangeOf('p99LatencySeconds'), run.summary.latency.p99Seconds, basis),
    gcCpuSeconds: lacksRate(basis)
      ? null
      : ([leastCpu / cpuDoubt(basis), mostCpu * cpuDoubt(basis)] as Range),
  };
  // How RSS is split is only a guess here, and with none recorded so is RSS itself. No finding may rest on those.
  const { cycles } = run;
  const summary = knownSummary(basis, run.summary);
  const findings = findingsOf({
    settings: run.settings,
    cycles,
    containerBytes: program.plan.workload.containerMemory,
    summary: basis.recordedRssBytes === null ? { ...summary, peakRssBytes: null } : summary,
  });
  return {
    ...run,
    summary,
    // Nor may one rest on a guess at what marking costs.
    findings: findings.filter(({ kind }) => basis.doubt.gcCpu < GUESSED_FROM || !CPU_FINDINGS.includes(kind)),
    kind: 'predicted',
    prediction: { basis, range, steady: knownSteady(basis, program.steady(settings)) },
  };
}
