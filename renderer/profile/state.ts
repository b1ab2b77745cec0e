import { create } from 'zustand';
import { InputError } from '../../engine/base/errors';
import { differenceOf } from '../../engine/evidence/profile/combine';
import type { RowChoice } from '../../engine/present/profile/functions';
import { measuresOf, type StackProfile } from '../../engine/run/stacks';
import type { NamedBytes } from '../../preload/api';
import { call } from '../carrier/client';
import { useLab } from '../lab/state';
import { goTo, notify, runJob } from '../shell/shell';

interface ProfileState extends Required<RowChoice> {
  profile: StackProfile | null;
  /** With one, the screen shows the difference from it. */
  base: StackProfile | null;
  /** Whether the Lab's measured run is of the same program, so that savings can be predicted from it. */
  withRun: boolean;
}

export const useProfile = create<ProfileState>(() => ({
  profile: null,
  base: null,
  withRun: true,
  measure: 'allocatedBytes',
  basis: 'flat',
  search: '',
}));

function show(profile: StackProfile): void {
  useProfile.setState({ profile, base: null, measure: measuresOf(profile)[0], search: '', withRun: true });
}

// A run that was watched brings its own profile.
useLab.subscribe(({ log }, before) => {
  if (log?.run.pprof && log.run.pprof !== before.log?.run.pprof) show(log.run.pprof);
});

async function read(
  file: NamedBytes,
  check: (profile: StackProfile) => void = () => undefined,
): Promise<StackProfile | undefined> {
  return runJob(`Reading ${file.name}`, async (job) => {
    const { profile, warnings } = await call('readProfile', file, job);
    for (const warning of warnings) notify('warning', warning);
    check(profile);
    return profile;
  });
}

export async function openProfile(file: NamedBytes): Promise<void> {
  const profile = await read(file);
  if (!profile) return;
  show(profile);
  goTo('profile');
}

export async function openBase(file: NamedBytes): Promise<void> {
  const base = await read(file, (other) => {
    const [{ profile }, { kind }] = [useProfile.getState(), other];
    if (kind !== profile?.kind)
      throw new InputError(
        `${file.name}: it is a ${kind === 'cpu' ? 'CPU' : 'heap'} profile, and the one on screen is not`,
      );
    // The difference has only the measures that both have.
    const shared = measuresOf(differenceOf(profile, other));
    useProfile.setState(({ measure }) => ({ measure: shared.includes(measure) ? measure : shared[0] }));
  });
  if (base) useProfile.setState({ base });
}
