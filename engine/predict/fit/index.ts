import { median } from '../../base/maths';
import type { Evidence } from '../../evidence/observation';
import type { ProfiledSite } from '../../evidence/profile/heap-profile';
import type { Basis } from '../../run/prediction';
import { correctMarkCost } from './costs';
import { draftWorkload } from './draft';
import { fitLimit } from './limit';
import { checkedScales, type Scales } from './scales';
import { workloadText } from './workload-text';

export interface Fit {
  workload: string;
  basis: Basis;
  siteNames: string[];
}

/** Fits a workload to evidence, so that the flow engine can play the same program under other settings. */
export function fitEvidence(
  evidence: Evidence,
  { profile, scales }: { profile?: ProfiledSite[]; scales?: Scales } = {},
): Fit {
  const { fitted: draft, phaseFitter, steps } = draftWorkload(evidence, profile);
  const fitted = fitLimit(correctMarkCost(draft, phaseFitter), evidence);
  const siteNames = fitted.sites.map((site) => site.name);
  return {
    workload: workloadText(fitted, checkedScales(scales, siteNames)),
    siteNames,
    basis: {
      recorded: fitted.settings,
      caveats: evidence.caveats,
      logCycles: steps.length,
      typicalLiveBytes: median(steps.map((step) => step.liveBytes)),
      longestPauseSeconds: evidence.longestPauseSeconds,
    },
  };
}
