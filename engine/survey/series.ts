// A pod's reduced figures as a short series with the same means, peaks, rates and growth. The fit then reads it as any other.
import { maxIndex } from 'd3-array';
import { clamp, sumOf } from '../base/maths';
import { keysOf } from '../base/records';
import type { Bytes, Seconds } from '../base/units';
import { ROOM_USED } from '../evidence/metrics/live-heap';
import { metricsRun } from '../evidence/metrics/metrics-run';
import { processesOf } from '../evidence/metrics/processes';
import type { Scrape } from '../evidence/metrics/scrape';
import type { Run } from '../run/run';
import { PERIODIC_SECONDS } from '../runtime/collector/triggers';
import { peakGauges, usualGauges } from './gauges';
import { type Figures, type ReducedPod, sizeOf } from './pod';

/** The fit allows for more chance where it has few looks at the heap, and a survey's means are of many. */
const USUAL_STEPS = 120;
/** The fit takes its busy rate from the top tenth of the steps, so the peak must have more than that. */
const PEAK_STEPS = 15;
/** Each is short, so that the peak hardly moves the means, but holds a whole cycle if the pod has that to spare. */
const PEAK_SHARE = { least: 0.0002, most: 0.005 };
const PEAK_CYCLES = 1.01;

/** A step's gauges, and its shares of the pod's time, cycles and allocation. */
interface Step {
  gauges: Figures;
  time: number;
  cycles: number;
  allocation: number;
}

/** What a cycle allocates is in proportion to this. */
function roomOf({ goalBytes, liveBytes }: Figures): Bytes {
  return Math.max(1, goalBytes === undefined ? (liveBytes ?? 0) : goalBytes - (liveBytes ?? 0));
}

function peakStep(pod: ReducedPod): Step {
  const { mean, lowest, rise, seconds, busyRate = 0, leftBytes } = pod;
  const { allocatedBytes = NaN, cycles = NaN } = rise;
  // If GOGC changed, the lowest reads the largest live heap into the highest goal.
  const gauges = { ...peakGauges(pod), gogc: lowest.gogc, gomemlimit: lowest.gomemlimit };
  const pace = Math.max(1, (busyRate * seconds) / allocatedBytes || 1);
  const underLimit = ((gauges.goalBytes ?? NaN) - (leftBytes ?? NaN)) * ROOM_USED;
  const room = Math.min(
    roomOf(gauges) / roomOf(mean),
    mean.liveBytes === undefined && underLimit > 0 ? (underLimit * cycles) / allocatedBytes : Infinity,
  );
  const byTimer = Math.min(1, seconds / PERIODIC_SECONDS / cycles) || 0;
  const frequency = Math.max(byTimer, pace / room);
  const wanted = Math.max(PEAK_SHARE.least, PEAK_CYCLES / (cycles * frequency) || 0);
  const time = clamp(wanted, 0, PEAK_SHARE.most / Math.max(1, pace, frequency));
  return { gauges, time, cycles: time * frequency, allocation: time * pace };
}

function stepsOf(pod: ReducedPod): Step[] {
  const parts = pod.parts.length > 0 ? pod.parts : [pod.mean];
  const usual = Array.from({ length: USUAL_STEPS }, (_, index) =>
    usualGauges(pod, parts[Math.floor((index * parts.length) / USUAL_STEPS)]),
  );
  const peak = peakStep(pod);
  const rest = (key: 'time' | 'cycles' | 'allocation'): number => 1 - PEAK_STEPS * peak[key];
  const steps = usual.map((gauges) => ({
    gauges,
    time: rest('time') / USUAL_STEPS,
    cycles: rest('cycles') / USUAL_STEPS,
    allocation: (rest('allocation') * roomOf(gauges)) / sumOf(usual, roomOf),
  }));
  return steps.toSpliced(maxIndex(usual, sizeOf) + 1, 0, ...Array<Step>(PEAK_STEPS).fill(peak));
}

function scrapesOf(pod: ReducedPod): Scrape[] {
  const { last, rise, goVersion, lastSeenAt } = pod;
  const seconds: Seconds = pod.seconds || 1;
  const steps = stepsOf(pod);
  // Counters end where the pod's own did, unless it restarted.
  const endOf = (field: keyof Figures): number => Math.max(last[field] ?? 0, rise[field] ?? 0);
  const limiterCycle = last.limiterCycle && last.limiterCycle + endOf('cycles') - (last.cycles ?? 0);
  return [steps[0], ...steps].map(({ gauges }, done) => {
    const left = (key: 'time' | 'cycles' | 'allocation'): number =>
      sumOf(steps.slice(done), (step) => step[key]);
    const counters = keysOf(rise).map((field) => {
      const share = left(/^(?:allocated|process)/.test(field) ? 'allocation' : 'cycles');
      return [field, Math.max(0, endOf(field) - (rise[field] ?? 0) * share)] as const;
    });
    const at = lastSeenAt - seconds * left('time');
    return { ...last, ...gauges, ...Object.fromEntries(counters), limiterCycle, goVersion, at, lastGcAt: at };
  });
}

export function runOf(name: string, pod: ReducedPod): Run {
  const [{ metrics }] = processesOf(scrapesOf(pod));
  return metricsRun(name, { ...metrics, container: pod.container, processes: 1 });
}
