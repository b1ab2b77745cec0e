import { InputError } from '../../base/errors';
import { decodeText, startOfFile } from '../../base/text';
import type { StackProfile } from '../../run/stacks';
import { looksLikePprof, readBinaryProfile } from './binary';
import { looksLikeTextProfile, readTextProfile } from './text';

/** By the start of its bytes, once they are unzipped. */
export function isProfile(start: Uint8Array): boolean {
  return looksLikePprof(start) || looksLikeTextProfile(startOfFile(start));
}

/** A heap, allocs or CPU profile. `bytes` are not gzipped. */
export function readStackProfile(
  name: string,
  bytes: Uint8Array,
  warn: (message: string) => void = () => undefined,
): StackProfile {
  if (!isProfile(bytes))
    throw new InputError(
      'it is not a pprof profile; fetch /debug/pprof/allocs or /debug/pprof/profile, or call pprof.WriteHeapProfile',
    );
  const profile = looksLikePprof(bytes)
    ? readBinaryProfile(bytes)
    : readTextProfile(decodeText(bytes).text, warn);
  if (profile.stacks.length === 0)
    throw new InputError(
      profile.kind === 'heap'
        ? 'the profile has no allocations; take it later, after a cycle has run'
        : 'the profile has no samples; take it while the program is under load',
    );
  return { name, ...profile };
}
