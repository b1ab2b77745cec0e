import { MiB } from '../base/units';
import { exactly } from '../evidence/observation';
import { DEFAULT_SETTINGS } from '../run/settings';

/** A steady service as no reader made it: 40 MiB live, and a cycle for each 40 MiB that takes 20 ms of CPU. */
export function observation(index, { live = 40 * MiB, ...change } = {}) {
  const during = 4 * MiB;
  return {
    endSeconds: (index + 1) * 0.5,
    cycles: 1,
    trigger: 'heap',
    procs: 4,
    before: { seconds: 0.49, allocatedBytes: exactly(live) },
    marking: { seconds: 0.01, allocatedBytes: exactly(during), cpu: 0.02, assistCpu: 0, idleCpu: 0.01 },
    pauseCpu: 0.0008,
    longestPauseSeconds: 1e-4,
    rssBytes: null,
    outsideBytes: null,
    memory: null,
    peakHeapBytes: exactly(2 * (live + during)),
    markedBytes: exactly(live + during),
    goal: { bytes: exactly(2 * (live + during) + MiB), source: 'gogc' },
    stackBytes: exactly(MiB / 2),
    globalsBytes: exactly(MiB / 2),
    ...change,
  };
}

export function observations(count, changeAt = () => ({})) {
  return Array.from({ length: count }, (_, index) => observation(index, changeAt(index)));
}

export function evidence(change = {}) {
  return {
    name: 'made up',
    settings: DEFAULT_SETTINGS,
    limitIsKnown: true,
    fromProcessStart: false,
    observations: observations(30),
    caveats: [],
    ...change,
  };
}
