import type { Range } from '../base/units';
import { GUESSED_DOUBT } from '../evidence/metrics/marking';
import { findingsOf } from '../findings';
import { isOfLater, LIKELIEST } from '../run/candidate';
import type { FigureKey, Summary } from '../run/figures';
import { type Basis, type Facts, lacksRate, type Prediction } from '../run/prediction';
import { factorsOf } from '../run/released-basis';
import type { Run } from '../run/run';
import type { Settings } from '../run/settings';
import type { SimulateOptions } from '../simulate/simulate';
import { knownSteady, knownSummary, outlookOf, usualOf } from './outlook';
import type { Program } from './program';

const CPU_FINDINGS = ['costly-gc', 'assist-heavy'];

/** Nothing in the evidence showed what marking costs. */
export function cpuIsGuessed({ candidates }: Facts): boolean {
  return factorsOf(candidates, 'cpu-unknown', 'markCost')[1] >= GUESSED_DOUBT;
}

/** The totals of the recorded work, over all the candidates. Only those that differ in their tail serve its requests. */
function rangesOf(
  program: Program,
  settings: Settings,
  likeliest: Summary,
  maxCycles?: number,
): Prediction['range'] {
  const others = program.candidates.slice(1).filter((each) => !isOfLater(each));
  const summaries = others.map(
    (each) => program.totals(settings, each, { maxCycles, latency: each.tail ? 'brief' : false }).summary,
  );
  const rangeOf = (key: FigureKey): Range => {
    const values = [likeliest, ...summaries].flatMap((summary) => summary[key] ?? []);
    return [Math.min(...values), Math.max(...values)];
  };
  const [fewest, most] = rangeOf('cycles');
  return {
    // The work may end on either side of a cycle.
    cycles: [
      Math.max(0, Math.min(fewest, (likeliest.cycles ?? 0) - 1)),
      Math.max(most, (likeliest.cycles ?? 0) + 1),
    ],
    peakHeapBytes: rangeOf('peakHeapBytes'),
    peakMemoryBytes: rangeOf('peakMemoryBytes'),
    peakRssBytes: rangeOf('peakRssBytes'),
    gcCpuSeconds: lacksRate(program.basis) ? null : rangeOf('gcCpuSeconds'),
    p99LatencySeconds: likeliest.latency && rangeOf('p99LatencySeconds'),
  };
}

/** Plays a fitted workload over the recorded work, and adds the outlook. */
export function predictRun(
  program: Program,
  basis: Basis,
  settings: Settings,
  options: SimulateOptions = {},
): Run {
  const run = program.play(settings, LIKELIEST, options);
  const summary = knownSummary(basis, run.summary);
  // How RSS is split is only a guess here, and with none recorded so is RSS itself. No finding may rest on those.
  const findings = findingsOf({
    settings: run.settings,
    cycles: run.cycles,
    containerBytes: program.plan.workload.containerMemory,
    summary: basis.recordedRssBytes === null ? { ...summary, peakRssBytes: null } : summary,
  });
  return {
    ...run,
    summary,
    // Nor may one rest on a guess at what marking costs.
    findings: findings.filter(({ kind }) => !cpuIsGuessed(basis) || !CPU_FINDINGS.includes(kind)),
    kind: 'predicted',
    prediction: {
      basis,
      range: rangesOf(program, settings, run.summary, options.maxCycles),
      outlook: outlookOf(program, settings),
      steady: knownSteady(basis, usualOf(program, settings, LIKELIEST, program.levels.wentQuiet)),
    },
  };
}
