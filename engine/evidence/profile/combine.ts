import { InputError } from '../../base/errors';
import { maxOf, sumOf } from '../../base/maths';
import type { Seconds } from '../../base/units';
import { MEASURES, measuresOf, type Stack, type StackProfile } from '../../run/stacks';
import { StackTable } from './stack-table';

/** A profile that is stored with a run keeps the callers of this many stacks. */
const MAX_STORED_STACKS = 3000;

/** `profile` less `base`, with each of the base's values first multiplied by its weight. */
function less(profile: StackProfile, base: StackProfile, weights: number[]): StackProfile {
  const table = new StackTable();
  for (const stack of profile.stacks) table.addFrom(profile, stack);
  for (const { frames, values } of base.stacks)
    table.addFrom(base, { frames, values: values.map((value, index) => -value * weights[index]) });
  return { ...profile, ...table.finish() };
}

export function differenceOf(profile: StackProfile, base: StackProfile): StackProfile {
  if (profile.kind !== base.kind)
    throw new InputError(
      `${profile.name} and ${base.name} cannot be compared: one is of the heap, and one of CPU`,
    );
  const lacks = [...new Set([...(profile.lacks ?? []), ...(base.lacks ?? [])])];
  if (measuresOf({ kind: profile.kind, lacks }).length === 0)
    throw new InputError(
      `${profile.name} and ${base.name} cannot be compared: one has only what was allocated, and one only what is live`,
    );
  return {
    ...less(
      profile,
      base,
      MEASURES[profile.kind].map(() => 1),
    ),
    ...(lacks.length > 0 && { lacks }),
    name: `${profile.name} less ${base.name}`,
  };
}

/**
 * What one process allocated between two heap profiles, with what it held at the second. That leaves its start-up out.
 * A profile is as of the last cycle, so this is null if none came between them.
 */
export function allocatedBetween(
  first: StackProfile,
  last: StackProfile,
  durationSeconds: Seconds,
): StackProfile | null {
  const between = less(
    last,
    first,
    MEASURES.heap.map((measure) => Number(measure.startsWith('allocated'))),
  );
  return sumOf(between.stacks, ({ values }) => values[0]) > 0 ? { ...between, durationSeconds } : null;
}

/** The lightest stacks lose their callers. Each function's own figures stay exact. */
export function smallEnoughToStore(profile: StackProfile): StackProfile {
  const { stacks } = profile;
  const totals = stacks[0].values.map(
    (_, index) => sumOf(stacks, ({ values }) => Math.abs(values[index])) || 1,
  );
  const weight = ({ values }: Stack): number =>
    maxOf([...values.keys()], (index) => Math.abs(values[index]) / totals[index]);
  const table = new StackTable();
  stacks
    .toSorted((a, b) => weight(b) - weight(a))
    .forEach((stack, rank) =>
      table.addFrom(profile, rank < MAX_STORED_STACKS ? stack : { ...stack, frames: stack.frames.slice(-1) }),
    );
  return { ...profile, ...table.finish() };
}
