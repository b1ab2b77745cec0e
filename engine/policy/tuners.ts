// After each cycle, a tuner sets the GOGC that would take the heap to its target. The two differ in what they take to be live.
import { clamp } from '../base/maths';
import type { Bytes } from '../base/units';
import { goAfterEachCycle, type PolicyKind, type Readings } from './policy';

/** The bounds of bytedance/gopkg's tuner. */
const [LEAST_GOGC, MOST_GOGC] = [50, 500];
const FIRST_GOGC = 100;

interface Gauge {
  read: (readings: Readings, gogc: number) => Bytes;
  go: string;
}

function tunerBy(gauge: Gauge): Omit<PolicyKind, 'title' | 'about'> {
  return {
    sizeTitle: 'Target',
    firstSize: (peakHeapBytes) => 2 * peakHeapBytes,
    setsGogc: true,
    start(target) {
      let gogc = FIRST_GOGC;
      return {
        afterCycle(readings) {
          gogc = Math.floor(clamp(100 * (target / gauge.read(readings, gogc) - 1), LEAST_GOGC, MOST_GOGC));
          return { gogc };
        },
      };
    },
    go: {
      leastMinor: 8,
      imports: ['math', 'runtime', 'runtime/debug'],
      body: `var stats runtime.MemStats
gogc := ${FIRST_GOGC}
${goAfterEachCycle(`runtime.ReadMemStats(&stats)
heap := ${gauge.go}
gogc = int(math.Max(${LEAST_GOGC}, math.Min(${MOST_GOGC}, 100*(size/heap-1))))
debug.SetGCPercent(gogc)`)}`,
    },
  };
}

export const tuner: PolicyKind = {
  title: 'Tuner',
  about: `After each cycle, it sets the GOGC from ${LEAST_GOGC} to ${MOST_GOGC} that takes the live heap to the target`,
  // The goal gives the live heap on every release, and with its roots.
  ...tunerBy({
    read: ({ goalBytes }, gogc) => goalBytes / (1 + gogc / 100),
    go: 'float64(stats.NextGC) / (1 + float64(gogc)/100)',
  }),
};

export const inUseTuner: PolicyKind = {
  title: 'Tuner by HeapInuse',
  about: 'It takes HeapInuse for the live heap, as published tuners do. That holds garbage, so it aims low',
  ...tunerBy({ read: ({ inUseBytes }) => inUseBytes, go: 'float64(stats.HeapInuse)' }),
};
