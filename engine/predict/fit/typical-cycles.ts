// Metrics show cycles only in the mass, and a day of them can hold millions. The fit plays an even sample, one by one.
import { clamp, firstIndex, sumOf } from '../../base/maths';
import { type Evidence, exactly, type Observation } from '../../evidence/observation';

/** A series is played whole up to this many cycles. One look at the heap is repeated until the pacer has settled. */
const MAX_CYCLES = 400;
const SNAPSHOT_CYCLES = 16;
/** A little more is allocated than is kept, so that rounding cannot leave the heap short. */
const GROWTH_SURPLUS = 1.05;

/** The sample has the observations with the highest of each of these, however brief. */
const PEAKS: ((each: Observation) => number | undefined)[] = [
  (each) => each.markedBytes.value,
  (each) => each.rssBytes?.value,
  (each) => each.outsideBytes?.value,
  (each) => each.memory?.totalBytes,
  (each) => each.memory?.fixedBytes,
  (each) => each.longestPauseSeconds,
];

function oneCycleOf(stretch: Observation, previous = stretch): Observation {
  const { before, marking, cycles } = stretch;
  const each = (earlier: number, during: number): number => Math.max(0, (earlier + during) / cycles - during);
  const [seconds, bytes] = [
    each(before.seconds, marking.seconds),
    each(before.allocatedBytes.value, marking.allocatedBytes.value),
  ];
  // A live heap that grew over many cycles must be able to do so in this one.
  const needed = Math.max(bytes, (stretch.markedBytes.value - previous.markedBytes.value) * GROWTH_SURPLUS);
  return {
    ...stretch,
    cycles: 1,
    before: {
      seconds: stretch.trigger === 'heap' && bytes > 0 ? (seconds * needed) / bytes : seconds,
      allocatedBytes: exactly(needed),
    },
  };
}

/** `isSample` says that the cycles are not as many as the evidence had. Other evidence passes unchanged. */
export function withTypicalCycles(evidence: Evidence): { evidence: Evidence; isSample: boolean } {
  const { observations, averaged } = evidence;
  if (!averaged) return { evidence, isSample: false };
  const total = sumOf(observations, ({ cycles }) => cycles);
  const count = averaged.isSeries
    ? clamp(Math.round(total), 2, MAX_CYCLES)
    : Math.max(SNAPSHOT_CYCLES, observations.length);
  let passed = 0;
  const ends = observations.map(({ cycles }) => (passed += cycles));
  const picks = Array.from({ length: count }, (_, pick) =>
    firstIndex(ends.length - 1, (index) => ends[index] >= ((pick + 0.5) * total) / count),
  );
  for (const peak of PEAKS) {
    const highest = observations.reduce(
      (most, each, index) => ((peak(each) ?? 0) > (peak(observations[most]) ?? 0) ? index : most),
      picks[0],
    );
    if (!picks.includes(highest)) picks.push(highest);
  }
  return {
    evidence: {
      ...evidence,
      observations: picks
        .sort((a, b) => a - b)
        .map((index, at) => oneCycleOf(observations[index], observations[picks[at - 1]])),
    },
    isSample: !averaged.isSeries || Math.abs(count - total) >= 1,
  };
}
