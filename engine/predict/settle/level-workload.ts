import { LIMITS } from '../../base/limits';
import { clamp, maxOf, sumOf } from '../../base/maths';
import type { Bytes, Range } from '../../base/units';
import { RECENT_CYCLES } from '../../runtime/pacer/cons-mark-pacing';
import type { Plan, Segment } from '../../workload/plan';
import { type Ramp, type Site, siteName, type Workload } from '../../workload/schema';
import { meanOver, type Interval } from './timeline';

/** A warm-up allocates a little more than it must hold, at about the program's own pace. */
const FILL_SURPLUS = 1.05;
const FILL_SECONDS: Range = [0.01, 100];

function flat(value: number): Ramp {
  return { from: value, to: value };
}

/** How far the worst of the pacer's recent cycles is above the mean. What is allocated during marking stands for cons/mark. */
export function consMarkPeakOf(stretch: Interval[]): number {
  const phases = stretch.filter(({ phase }, index) => phase !== stretch[index - 1]?.phase);
  const each = phases.map(({ rate, segment }) => (rate / segment.markSlowdown) * segment.markCost);
  const windows = each
    .slice(Math.min(each.length, RECENT_CYCLES) - 1)
    .map((_, from) => maxOf(each.slice(from, from + RECENT_CYCLES), Number));
  return clamp(
    sumOf(windows, Number) / windows.length / (sumOf(each, Number) / each.length) || 1,
    1,
    RECENT_CYCLES,
  );
}

/**
 * A workload that fills its heap and then runs without end as `stretch` did on average. With `fullest` it holds what
 * it held in that interval, and has the most goroutines that it had anywhere.
 */
export function levelWorkload(plan: Plan, stretch: Interval[], fullest?: Interval): Workload {
  const mean = (value: (moment: Interval) => number): number => meanOver(stretch, value);
  const last = stretch[stretch.length - 1];
  const sites = plan.sites.flatMap(({ name }, site) => {
    const held = fullest ? fullest.held[site] : mean((interval) => interval.held[site]);
    const written = [fullest?.phase ?? last.phase, last.phase, ...plan.workload.phases]
      .flatMap((phase) => phase.allocations.filter((each, index) => siteName(each, index) === name))
      .at(0);
    return written
      ? [
          {
            name,
            size: written.size,
            pointers: written.pointers,
            pool: false,
            held,
            rate: mean((interval) => interval.rates[site]),
          },
        ]
      : [];
  });
  const stacks = (segment: Segment): Bytes => segment.goroutines * segment.stackSize;
  const crowded = fullest
    ? plan.segments.reduce((most, each) => (stacks(each) > stacks(most) ? each : most))
    : last.segment;
  const forcedRate = mean(({ phase }) => 1 / (phase.forceGcEvery ?? Infinity));
  // The pace during marking is what was measured, so that is averaged and not its ratio to a noisy rate.
  const markRate = mean(({ rate, segment }) => rate / segment.markSlowdown);
  const rate = sumOf(sites, (site) => site.rate);
  const { requests } = last.segment;
  const common = {
    // Where the requests' own CPU time gives the load, it must not be given again.
    cpuLoad:
      last.segment.cores === null
        ? Math.min(
            1,
            mean(({ segment }) => segment.cpuLoad),
          )
        : undefined,
    requests: requests
      ? {
          rate: mean(({ segment }) => segment.requests?.rate ?? 0),
          cpu: requests.cpu ?? undefined,
          wait: requests.wait ?? undefined,
        }
      : { rate: 0 },
    goroutines: fullest ? crowded.goroutines : Math.ceil(mean(({ segment }) => segment.goroutines)),
    stackSize: crowded.stackSize,
    pointerWrites: mean(({ segment }) => segment.pointerWriteRate),
    // Weighted by the live heap too, since that is what the cost multiplies.
    markCost:
      mean(({ segment, liveBytes }) => segment.markCost * (liveBytes + 1)) /
      mean(({ liveBytes }) => liveBytes + 1),
    markSlowdown: markRate > 0 ? rate / markRate : 1,
    assistShare: mean(({ segment }) => segment.assistShare),
  };
  const fillSeconds = clamp(sumOf(sites, (site) => site.held) / rate || 0, ...FILL_SECONDS);
  const allocations = (filling: boolean): Site[] =>
    sites.map(({ held, rate: own, ...site }) => ({
      ...site,
      rate: flat(filling ? (held * FILL_SURPLUS) / fillSeconds : own),
      retain: flat(held),
    }));
  return {
    ...plan.workload,
    containerMemory: undefined,
    // A few cycles stand for all, so each has the mean pauses.
    pauseSpread: 0,
    phases: [
      // Under too low a limit a warm-up is all marking, and would hardly advance if that slowed it.
      { ...common, duration: fillSeconds, warmUp: true, markSlowdown: 1, allocations: allocations(true) },
      {
        ...common,
        duration: LIMITS.durationSeconds,
        warmUp: false,
        forceGcEvery: forcedRate > 0 ? 1 / forcedRate : undefined,
        allocations: allocations(false),
      },
    ],
  };
}
