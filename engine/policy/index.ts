import { InputError } from '../base/errors';
import { formatBytes, goBytes } from '../base/format';
import { LIMITS } from '../base/limits';
import { parseBytes } from '../base/quantities';
import { keysOf } from '../base/records';
import { parseChoice } from '../base/suggest';
import { type Bytes, MiB } from '../base/units';
import { forced } from './forced';
import type { PolicyKind } from './policy';
import { squareRoot } from './square-root';
import { inUseTuner, tuner } from './tuners';

export const POLICY_KINDS = {
  tuner,
  'inuse-tuner': inUseTuner,
  sqrt: squareRoot,
  forced,
} satisfies Record<string, PolicyKind>;

export type PolicyId = keyof typeof POLICY_KINDS;
export const POLICY_IDS = keysOf(POLICY_KINDS);

/** As it is typed and stored, such as `tuner:400MiB`. Each has one spelling, so two are equal if their texts are. */
export type Policy = 'fixed' | `${PolicyId}:${string}`;

export interface ChosenPolicy extends PolicyKind {
  id: PolicyId;
  size: Bytes;
}

export function policyWith(id: PolicyId, size: Bytes): Policy {
  return `${id}:${goBytes(Math.max(1, Math.round(size / MiB)) * MiB)}`;
}

export function parsePolicy(text: string): Policy {
  const [name, ...rest] = text.split(':').map((part) => part.trim());
  const id = parseChoice(name, ['fixed', ...POLICY_IDS] as const);
  if (id === 'fixed') {
    if (rest.length > 0) throw new InputError('a fixed GOGC takes no size; write fixed');
    return id;
  }
  if (rest.length !== 1 || !/[A-Za-z]/.test(rest[0]))
    throw new InputError(`${id} takes a size with its unit; write it like ${id}:400MiB`);
  const size = parseBytes(rest[0]);
  if (size < MiB || size > LIMITS.memoryBytes)
    throw new InputError(`"${rest[0]}" is not from 1MiB to ${formatBytes(LIMITS.memoryBytes)}`);
  return policyWith(id, size);
}

export function isPolicy(value: unknown): value is Policy {
  try {
    return typeof value === 'string' && parsePolicy(value) === value;
  } catch {
    return false;
  }
}

/** Null for a fixed GOGC, and for a policy that is not known. */
export function chosenPolicy(policy: Policy | null): ChosenPolicy | null {
  if (policy === null || policy === 'fixed') return null;
  const [id, size] = policy.split(':') as [PolicyId, string];
  return { ...POLICY_KINDS[id], id, size: parseBytes(size) };
}

export function movesGogc(policy: Policy | null): boolean {
  return chosenPolicy(policy)?.setsGogc ?? false;
}

/** A file to put beside a program's main.go. The player is built with the same text. */
export function goFileOf({ id, size, sizeTitle, go }: ChosenPolicy): string {
  return `package main

import (
${go.imports.map((path) => `\t"${path}"`).join('\n')}
)

// The policy ${policyWith(id, size)}. It needs Go 1.${go.leastMinor} or later.
func init() {
	const size = ${size / MiB} << 20 // ${sizeTitle}
${go.body.replace(/^/gm, '\t')}
}
`;
}
