// How a sentence names arms, and the workload that they share.
import { capitalised, listed, plural } from '../base/format';
import { groupsOf, type JudgedArm } from '../experiment/judge';

export const MAX_NAMED = 3;

export function named(arms: JudgedArm[]): string {
  return arms.length > MAX_NAMED ? plural(arms.length, 'arm') : listed(arms.map(({ label }) => label));
}

/** As "GOGC=100" for "shop: GOGC=100", and "arm 2" for "shop (arm 2)". */
function withoutWorkload(arm: JudgedArm): JudgedArm {
  const { label, group } = arm;
  if (!group || !label.startsWith(group)) return arm;
  return { ...arm, label: label.slice(group.length).replace(/^: |^ \((.*)\)$/, '$1') };
}

/** A clause starts with one of these words, or with a label such as go1.26, which keeps its case. */
const OPENING_WORD = /^(?:against|choose|do|no|the|there|too) /;

/** A sentence for each clause about the arms that share a baseline. Among several workloads, it names theirs once. */
export function sentencesByWorkload(
  arms: JudgedArm[],
  clausesOf: (baseline: JudgedArm, members: JudgedArm[]) => string[],
): string[] {
  return groupsOf(arms.map(withoutWorkload)).flatMap(({ baseline, members }) =>
    clausesOf(baseline, members).map((clause) =>
      baseline.group ? `On ${baseline.group}, ${clause}.` : `${clause.replace(OPENING_WORD, capitalised)}.`,
    ),
  );
}
