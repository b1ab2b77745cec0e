import type { Share } from '../../engine/base/units';
import type { Side } from '../../engine/experiment/change';
import { type JudgedArm, sideOf } from '../../engine/experiment/judge';
import { deathOf, gate, type Gated, type Regression } from '../../engine/present/gate';

export interface Contender {
  id: number | null;
  side: Side;
  /** The place of the one that it is held against. */
  baseline: number;
  perSecond: boolean;
}

export interface GateResult extends Omit<Gated, 'regressions'> {
  regressions: (Regression & { id: number | null; run: string })[];
}

export function contenderOf(arm: JudgedArm): Contender {
  return {
    id: arm.runs.at(0)?.id ?? null,
    side: sideOf(arm),
    baseline: arm.baseline,
    perSecond: arm.perSecond,
  };
}

/** Nothing fails where no share is allowed, since no gate was asked for. */
export function gateAll(contenders: Contender[], allowed?: Share): GateResult {
  const each = contenders.map(({ side, baseline, perSecond }, index): Gated => {
    if (allowed !== undefined && index !== baseline)
      return gate(contenders[baseline].side, side, allowed, perSecond);
    return { regressions: allowed === undefined ? [] : deathOf(side), unknown: [], doubts: [] };
  });
  return {
    regressions: each.flatMap(({ regressions }, index) =>
      regressions.map((found) => ({ id: contenders[index].id, run: contenders[index].side.label, ...found })),
    ),
    unknown: [...new Set(each.flatMap(({ unknown }) => unknown))],
    doubts: [...new Set(each.flatMap(({ doubts }) => doubts))],
  };
}

export function gateText({ regressions, unknown, doubts }: GateResult): string {
  const lines = [
    ...regressions.map(({ run, message }) => `Regression in ${run}: ${message}`),
    ...unknown.map((text) => `${text}.`),
  ];
  return [...(lines.length > 0 ? lines : ['No regression.']), ...doubts].join('\n');
}
