import { Profile } from 'pprof-format';
import { InputError } from '../../base/errors';
import { sumOf } from '../../base/maths';
import type { Bytes } from '../../base/units';

/** One function's allocations in a pprof profile. */
export interface ProfiledSite {
  name: string;
  allocatedBytes: Bytes;
  allocatedObjects: number;
  liveBytes: Bytes;
}

const MAX_SITES = 12;
const OTHER_SITES = '(other functions)';
/** The allocation is charged to the first caller outside these. */
const ALLOCATOR = /^(runtime\.|internal\/(runtime|bytealg)|reflect\.unsafe_)/;
const HOW_TO_WRITE = 'fetch /debug/pprof/allocs, or call pprof.WriteHeapProfile';

function decode(bytes: Uint8Array): Profile {
  // Every profile opens with one of its first few fields. Text would otherwise be read as very long ones.
  const plausible =
    bytes.length > 0 && bytes[0] >> 3 >= 1 && bytes[0] >> 3 <= 14 && [0, 2].includes(bytes[0] & 7);
  try {
    if (plausible && !/^heap profile/.test(new TextDecoder().decode(bytes.subarray(0, 12))))
      return Profile.decode(bytes);
  } catch {
    // The same message serves.
  }
  throw new InputError(`it is not a pprof profile in the binary form; ${HOW_TO_WRITE}, without debug=1`);
}

function gather(sites: ProfiledSite[], name: string): ProfiledSite {
  return {
    name,
    allocatedBytes: sumOf(sites, (site) => site.allocatedBytes),
    allocatedObjects: sumOf(sites, (site) => site.allocatedObjects),
    liveBytes: sumOf(sites, (site) => site.liveBytes),
  };
}

/** The functions that matter most in an allocs or heap profile, and the rest as one. `bytes` are not gzipped. */
export function readHeapProfile(bytes: Uint8Array): ProfiledSite[] {
  const profile = decode(bytes);
  const text = (index: number | bigint): string => profile.stringTable?.strings[Number(index)] ?? '';
  const types = profile.sampleType.map((type) => text(type.type));
  const [space, objects, inUse] = ['alloc_space', 'alloc_objects', 'inuse_space'].map((type) =>
    types.indexOf(type),
  );
  if (space < 0 || objects < 0) {
    throw new InputError(
      `it is a profile of ${types.join(' and ') || 'nothing'}, not of allocations; ${HOW_TO_WRITE}`,
    );
  }
  const functions = new Map(profile.function.map((each) => [Number(each.id), text(each.name)]));
  const frames = new Map(
    profile.location.map(({ id, line }) => [
      Number(id),
      line.map(({ functionId }) => functions.get(Number(functionId)) ?? ''),
    ]),
  );

  const byName = new Map<string, ProfiledSite>();
  for (const { locationId, value } of profile.sample) {
    const stack = locationId.flatMap((id) => frames.get(Number(id)) ?? []);
    const name = (stack.find((frame) => frame !== '' && !ALLOCATOR.test(frame)) ?? 'runtime').slice(0, 400);
    const amount = (index: number): number => Math.max(0, Number(value[index] ?? 0));
    const sample = {
      name,
      allocatedBytes: amount(space),
      allocatedObjects: amount(objects),
      liveBytes: amount(inUse),
    };
    const earlier = byName.get(name);
    if (sample.allocatedBytes > 0 && sample.allocatedObjects > 0)
      byName.set(name, earlier ? gather([earlier, sample], name) : sample);
  }
  if (byName.size === 0)
    throw new InputError('the profile has no allocations; take it later, after a cycle has run');

  const all = gather([...byName.values()], '');
  const weight = (site: ProfiledSite): number =>
    site.allocatedBytes / all.allocatedBytes + site.liveBytes / (all.liveBytes || 1);
  const sites = [...byName.values()].sort((a, b) => weight(b) - weight(a));
  return sites.length > MAX_SITES + 1
    ? [...sites.slice(0, MAX_SITES), gather(sites.slice(MAX_SITES), OTHER_SITES)]
    : sites;
}
