import { InputError } from '../../../engine/base/errors';
import { chosenPolicy, goFileOf, parsePolicy } from '../../../engine/policy';
import type { Session } from '../session';

export async function printPolicy(session: Session, text: string): Promise<void> {
  const policy = parsePolicy(text);
  const chosen = chosenPolicy(policy);
  if (!chosen) throw new InputError('a fixed GOGC needs no code; set the variable');
  const go = goFileOf(chosen);
  session.answer({ policy, go }, () => go.trimEnd());
}
