import { InputError } from '../../../engine/base/errors';
import { suggestion } from '../../../engine/base/suggest';
import type { Session } from '../session';

export async function workloads(session: Session, name: string | undefined): Promise<void> {
  const all = await session.lab.listWorkloads();
  const names = all.map((each) => each.name);
  const none = 'The app has kept none yet. Choose “New workload…” there.';
  if (name === undefined) return session.answer(all, () => names.join('\n') || none);
  const kept = all.find((each) => each.name === name);
  if (!kept)
    throw new InputError(
      `there is no workload "${name}"; ${all.length > 0 ? suggestion(name, names) : 'the app has kept none yet'}`,
    );
  session.answer(kept, () => kept.text.trimEnd());
}
