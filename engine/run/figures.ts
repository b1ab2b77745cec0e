import { z } from 'zod';
import { formatBytes, formatCount, formatSeconds, formatShare } from '../base/format';
import { keysOf, recordOf } from '../base/records';
import type { Share } from '../base/units';
import { knownAmount } from './fields';
import { type Percentiles, percentilesSchema } from './latency';

export type Unit = 'count' | 'bytes' | 'seconds' | 'share';

/** All that is said of one figure of a run. Its type, schema, column, axis and help come from this. */
interface Description {
  unit: Unit;
  label: string;
  help: string;
  /** Its place in tables of figures, lowest first. One with no rank is only in JSON and CSV. */
  rank?: number;
  /** Only some programs have it at all, so where it is null it is not shown. */
  optional?: true;
  /** Of all the others, less is better. */
  moreIsBetter?: true;
  /** Shown above the Lab's charts. */
  headline?: true;
  /** Held to `compare --max-regression`. */
  gated?: true;
  /** It adds up over a run, so runs of different work are compared by its rate. */
  total?: true;
  /**
   * How far out the model usually is in this figure's ratio between two settings. A simulated difference that is smaller
   * is too small to call. docs/accuracy.md has the method.
   */
  modelError?: Share;
}

const USUAL_MODEL_ERROR = 0.05;
const CPU_ERROR = 0.15;
/** Not measured: pauses were never scored, and a simulated latency only ranks. */
const PAUSE_ERROR = 0.5;
const LATENCY_ERROR = 0.25;

const DESCRIPTIONS = {
  cycles: {
    unit: 'count',
    label: 'Cycles',
    help: 'A cycle is one collection: stop briefly, mark what is reachable, stop again, then sweep the rest.',
    rank: 40,
    headline: true,
    total: true,
  },
  wallSeconds: {
    unit: 'seconds',
    label: 'Wall time',
    help: "Clock time. It exceeds the workload's duration when GC takes processor time that the program wanted.",
    rank: 120,
    headline: true,
  },
  throughput: {
    unit: 'share',
    label: 'Throughput',
    help: 'How fast work that runs flat out gets done, as a share of its speed with no collector.',
    optional: true,
    moreIsBetter: true,
    rank: 35,
  },
  allocatedBytes: {
    unit: 'bytes',
    label: 'Allocated',
    help: 'Bytes that the program asked for. A log cannot tell that, and gives what the heap gained.',
    rank: 130,
    total: true,
  },
  peakHeapBytes: {
    unit: 'bytes',
    label: 'Peak heap',
    help: 'The most heap in use, including garbage that no cycle had found yet.',
    rank: 50,
    headline: true,
    gated: true,
  },
  peakLiveBytes: {
    unit: 'bytes',
    label: 'Peak live heap',
    help: 'The most that a cycle marked: all that was reachable, and all that was allocated while it marked.',
    rank: 60,
  },
  peakMemoryBytes: {
    unit: 'bytes',
    label: 'Peak memory',
    help: "All that GOMEMLIMIT counts: heap pages, stacks and the runtime's own records.",
    rank: 70,
    headline: true,
  },
  peakRssBytes: {
    unit: 'bytes',
    label: 'Peak RSS',
    help: "All the memory that the system counts against the process: Go's own, and the binary, cgo and mapped files. A container kills by this.",
    rank: 75,
    headline: true,
  },
  meanRssBytes: {
    unit: 'bytes',
    label: 'Mean RSS',
    help: 'RSS over the whole time. It counts where programs share a machine, and their peaks do not come together.',
    optional: true,
    rank: 75.5,
  },
  gcCpuSeconds: {
    unit: 'seconds',
    label: 'GC CPU time',
    help: 'Processor time in pauses, assists, background and idle marking.',
    rank: 20,
    gated: true,
    total: true,
    modelError: CPU_ERROR,
  },
  pauseCpuSeconds: {
    unit: 'seconds',
    label: 'Pause CPU time',
    help: 'The length of the pauses, times the processors that they stopped.',
    total: true,
    modelError: PAUSE_ERROR,
  },
  assistCpuSeconds: {
    unit: 'seconds',
    label: 'Assist time',
    help: 'Marking that goroutines had to do before they could allocate.',
    rank: 30,
    total: true,
    modelError: CPU_ERROR,
  },
  backgroundCpuSeconds: {
    unit: 'seconds',
    label: 'Background time',
    help: 'Marking by workers that take a quarter of the processors.',
    total: true,
    modelError: CPU_ERROR,
  },
  idleCpuSeconds: {
    unit: 'seconds',
    label: 'Idle marking time',
    help: 'Marking on processors that had nothing else to do.',
    total: true,
    modelError: CPU_ERROR,
  },
  gcCpuShare: {
    unit: 'share',
    label: 'GC CPU',
    help: 'Processor time in pauses, assists, background and idle marking, as a share of all the processors, or of the CPU quota if that is less.',
    rank: 10,
    headline: true,
    modelError: CPU_ERROR,
  },
  totalPauseSeconds: {
    unit: 'seconds',
    label: 'Total pause',
    help: 'All the stops of the whole program, added up.',
    rank: 100,
    gated: true,
    total: true,
    modelError: PAUSE_ERROR,
  },
  maxPauseSeconds: {
    unit: 'seconds',
    label: 'Longest pause',
    help: 'The longest stop of the whole program. A cycle has one when marking starts and one when it ends.',
    rank: 80,
    headline: true,
    gated: true,
    modelError: PAUSE_ERROR,
  },
  p50PauseSeconds: {
    unit: 'seconds',
    label: 'Median pause',
    help: 'Half of the pauses were no longer than this.',
    modelError: PAUSE_ERROR,
  },
  p99PauseSeconds: {
    unit: 'seconds',
    label: 'p99 pause',
    help: '99 pauses in 100 were no longer than this.',
    rank: 90,
    modelError: PAUSE_ERROR,
  },
  p50LatencySeconds: {
    unit: 'seconds',
    label: 'Median latency',
    help: 'Half of the requests were answered within this, timed from when each was due.',
    optional: true,
    rank: 76,
    modelError: LATENCY_ERROR,
  },
  p99LatencySeconds: {
    unit: 'seconds',
    label: 'p99 latency',
    help: '99 requests in 100 were answered within this. Waits behind mark workers and assists raise it far more than pauses do.',
    optional: true,
    rank: 77,
    headline: true,
    gated: true,
    modelError: LATENCY_ERROR,
  },
  throttledSeconds: {
    unit: 'seconds',
    label: 'Throttled',
    help: 'Time for which the container had spent its CPU quota, so that no thread ran.',
    optional: true,
    rank: 105,
    total: true,
    modelError: LATENCY_ERROR,
  },
  meanFloatingBytes: {
    unit: 'bytes',
    label: 'Floating garbage',
    help: 'Garbage that a cycle marked, on average, because it died during that cycle. The next one frees it.',
    rank: 110,
  },
  lostObjects: {
    unit: 'count',
    label: 'Lost objects',
    help: 'Objects that were freed although the program could still reach them.',
    rank: 140,
  },
  outOfMemoryAtSeconds: {
    unit: 'seconds',
    label: 'Out of memory at',
    help: "When the container's memory ran out, if it did.",
  },
} satisfies Record<string, Description>;

export type FigureKey = keyof typeof DESCRIPTIONS;
/** A run's figures. Sizes are bytes and times are seconds. Null is what its source cannot tell. */
export type Summary = Record<FigureKey, number | null> & { latency: Percentiles | null };

export interface Figure extends Description {
  key: FigureKey;
  modelError: Share;
  format: (value: number | null) => string;
}

const FORMATS: Record<Unit, Figure['format']> = {
  count: formatCount,
  bytes: formatBytes,
  seconds: formatSeconds,
  share: formatShare,
};

export const FIGURE_KEYS = keysOf(DESCRIPTIONS);

export const FIGURES = recordOf(FIGURE_KEYS, (key): Figure => ({
  key,
  modelError: USUAL_MODEL_ERROR,
  ...DESCRIPTIONS[key],
  format: FORMATS[DESCRIPTIONS[key].unit],
}));

/** Those that tables show, in their order. */
export const RANKED_FIGURES = Object.values(FIGURES)
  .filter(({ rank }) => rank !== undefined)
  .sort((a, b) => (a.rank ?? 0) - (b.rank ?? 0));

export const summarySchema = z.object({
  ...recordOf(FIGURE_KEYS, () => knownAmount),
  latency: percentilesSchema.nullable(),
});

/** The figures that at least one of these runs has a use for. */
export function figuresFor(figures: Figure[], summaries: (Summary | null)[]): Figure[] {
  return figures.filter(
    ({ key, optional }) => !optional || summaries.some((summary) => summary?.[key] != null),
  );
}

/** The part of a summary that these percentiles give. Two are figures too, so that every table has them. */
export function latencyFigures(
  latency: Percentiles | null,
): Pick<Summary, 'latency' | 'p50LatencySeconds' | 'p99LatencySeconds'> {
  return {
    latency,
    p50LatencySeconds: latency?.p50Seconds ?? null,
    p99LatencySeconds: latency?.p99Seconds ?? null,
  };
}
