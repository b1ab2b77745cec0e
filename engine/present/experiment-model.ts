// The model's answer, held against the real one.
import { changeOf, type Side } from '../experiment/change';
import type { Judged, JudgedArm } from '../experiment/judge';
import type { Design } from '../run/experiment';
import { type FigureKey, FIGURES } from '../run/figures';
import { hasDied, outcomeOf } from '../run/outcome';
import { named, sentencesByWorkload } from './experiment-words';
import { otherWorkOf } from './experiment-work';

/** The real ratio to the baseline and the model's disagree if one is this many times the other. It is well past the model's usual error. */
const DISAGREEMENT = 1.25;

/** The model's one run of an arm that ran on real Go. */
export function modelSideOf({ label, settings, model, workload }: JudgedArm): Side | null {
  if (!model) return null;
  const source = workload === null ? 'predicted' : 'simulated';
  return { label, source, outcome: outcomeOf({ settings, summary: model }), summaries: [model] };
}

/** It goes by the changes that the table prints. Where the real one is a ~, the model's must also lie outside its interval. */
function disagreesOn(key: FigureKey, baseline: JudgedArm, arm: JudgedArm): boolean {
  const [before, after] = [baseline, arm].map(modelSideOf);
  if (!before || !after || (FIGURES[key].total && otherWorkOf(baseline, arm) !== null)) return false;
  const { ratio: real, significant, interval } = arm.change[key];
  const { ratio: modelled } = changeOf(before, after, key, arm.perSecond);
  if (real === null || modelled === null) return false;
  const isRuledOut = significant || (interval !== null && (modelled < interval[0] || modelled > interval[1]));
  return isRuledOut && Math.max(real / modelled, modelled / real) > DISAGREEMENT;
}

/** The only death that the model can foresee is in a container whose size it was given. */
function disagreesOnDeath(arm: JudgedArm, { containerBytes }: Design): boolean {
  const model = modelSideOf(arm);
  if (!model || arm.runs.length === 0) return false;
  if (model.outcome === 'out-of-memory') return !hasDied(arm.outcome);
  const hasContainer = containerBytes !== null || arm.figures.outOfMemoryAtSeconds.median !== null;
  return arm.outcome === 'out-of-memory' && hasContainer;
}

/** Where a real experiment contradicts the model, the real one is right. */
export function disagreements({ arms, design }: Judged): string[] {
  return sentencesByWorkload(arms, (baseline, members) => {
    const about = (key: FigureKey, noun: string): string[] => {
      const differing = members.filter((arm) => disagreesOn(key, baseline, arm));
      return differing.length > 0 ? [`on the ${noun} of ${named(differing)}`] : [];
    };
    const dying = members.filter((arm) => disagreesOnDeath(arm, design));
    const points = [
      ...(dying.length > 0 ? [`on whether memory runs out for ${named(dying)}`] : []),
      ...about('gcCpuSeconds', 'GC CPU'),
      ...(baseline.figures.peakRssBytes.median === null
        ? about('peakHeapBytes', 'peak heap')
        : about('peakRssBytes', 'peak RSS')),
    ];
    return points.length > 0
      ? [`the model disagrees with real Go ${points.join(', and ')}. Trust the real runs`]
      : [];
  });
}
