import { endSeconds } from '../gctrace/log-run';
import { clamp } from '../maths';
import { BACKGROUND_UTILISATION } from '../pacer/pacing';
import { type Cycle, markCpuSeconds, pauseCpuSeconds } from '../run/run';
import { type Bytes, type CpuSeconds, KiB, MiB, type Seconds, type Share } from '../units';

/** What one cycle says about the program, with the recorded settings taken out. */
export interface Observation {
  /** Allocated since the log began, when this cycle started. It is the program's own clock: no setting moves it. */
  position: Bytes;
  /** Reachable at that moment: what was marked, less what was allocated during marking. */
  liveBytes: Bytes;
  /** From the end of the cycle before to the start of this one. */
  freeBytes: Bytes;
  freeSeconds: Seconds;
  /** During marking: the allocation, and the processor time left for the program to do it in. */
  markBytes: Bytes;
  programCpu: CpuSeconds;
  markCpu: CpuSeconds;
  /** The processors' time during marking, and the part that the program did not want. */
  markCapacity: CpuSeconds;
  idleCpu: CpuSeconds;
  stackBytes: Bytes;
  forcedCycles: number;
}

/** The log truncates, so a size is on average this much more than it says. Differences need no correction. */
export const HALF_MIB = MiB / 2;
const LEAST_LIVE = 128 * KiB;
/** Less idle marking than this is only the ragged end of a cycle. */
const LEAST_IDLE_SHARE = 0.03;

/** A size that a pacer line gave exactly has lost nothing. */
function untruncated(bytes: Bytes): Bytes {
  return bytes % MiB === 0 ? bytes + HALF_MIB : bytes;
}

export function observe(cycles: Cycle[]): Observation[] {
  let position = 0;
  return cycles.map((cycle, index) => {
    const previous = index > 0 ? cycles[index - 1] : undefined;
    const start = untruncated(cycle.heapStartBytes);
    const marked = untruncated(cycle.liveBytes ?? 0);
    const markBytes = Math.max(0, untruncated(cycle.heapEndBytes) - start);
    // Cycles that the log lacks are taken to have been like this one.
    const lastMarked = previous ? untruncated(previous.liveBytes ?? 0) : cycle.n === 1 ? 0 : marked;
    const missing = previous ? cycle.n - previous.n - 1 : 0;
    const freeBytes = Math.max(0, start - lastMarked) + missing * Math.max(0, start + markBytes - marked);
    const startSeconds = cycle.startSeconds ?? 0;
    const nextGap = cycles.length > 1 ? (cycles[1].startSeconds ?? 0) - endSeconds(cycles[0]) : 1;
    const firstGap = cycle.n === 1 ? startSeconds : nextGap;

    const markCapacity = cycle.markSeconds * (cycle.procs ?? 1);
    const stoppedToMark = cycle.markSeconds === 0;
    const observation: Observation = {
      position: (position += freeBytes),
      liveBytes: Math.max(LEAST_LIVE, marked - markBytes),
      freeBytes,
      freeSeconds: Math.max(0, previous ? startSeconds - endSeconds(previous) : firstGap),
      markBytes,
      programCpu: Math.max(0, markCapacity - markCpuSeconds(cycle)),
      markCpu: stoppedToMark ? pauseCpuSeconds(cycle) : markCpuSeconds(cycle),
      markCapacity: cycle.trigger === 'time' ? 0 : markCapacity,
      idleCpu: cycle.trigger === 'time' ? 0 : cycle.idleCpuSeconds,
      stackBytes: cycle.stackBytes ?? 0,
      forcedCycles: Number(cycle.trigger === 'forced'),
    };
    position += markBytes;
    return observation;
  });
}

/** Running totals of each quantity, so that any stretch of cycles is summed at once. */
export class Totals {
  private readonly sums = new Map<keyof Observation, Float64Array>();

  constructor(private readonly observations: Observation[]) {}

  /** Over cycles `from` up to but not including `to`. */
  sum(key: keyof Observation, from: number, to: number): number {
    let sums = this.sums.get(key);
    if (!sums) {
      let total = 0;
      sums = Float64Array.from([0, ...this.observations.map((each) => (total += each[key]))]);
      this.sums.set(key, sums);
    }
    return sums[to] - sums[from];
  }

  /** The stretch, widened on both sides until it holds `least` of a quantity, so that rounding averages out. */
  widened(key: keyof Observation, least: number, from: number, to: number): [number, number] {
    const count = this.observations.length;
    for (let step = 1; this.sum(key, from, to) < least && to - from < count; step = Math.ceil(step * 1.5)) {
      [from, to] = [Math.max(0, from - step), Math.min(count, to + step)];
    }
    return [from, to];
  }

  /** Processors that marked for want of other work were not the program's. Without any, it wanted all. */
  cpuLoad(from: number, to: number): Share {
    const [count, all] = [this.observations.length, this.sum('markCapacity', from, to) === 0];
    const capacity = this.sum('markCapacity', all ? 0 : from, all ? count : to);
    // Timer cycles run no idle workers, and a program that has only those is all but idle.
    if (capacity === 0) return 0.02;
    const idle = this.sum('idleCpu', all ? 0 : from, all ? count : to) / capacity;
    return idle < LEAST_IDLE_SHARE ? 1 : clamp(1 - BACKGROUND_UTILISATION - idle, 0.02, 1);
  }
}
