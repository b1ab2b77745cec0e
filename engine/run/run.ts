import type { KnownSettings, Settings } from '../settings';
import type { Bytes, CpuSeconds, Seconds, Share } from '../units';

/** Rises whenever the same workload, settings and seed would give another result. */
export const ENGINE_VERSION = 1;

export const RUN_KINDS = ['simulated', 'predicted', 'imported', 'recorded'] as const;
export const ENGINES = ['object', 'flow'] as const;
export const TRIGGERS = ['heap', 'time', 'forced'] as const;
/** The rule that had the last word on a cycle's goal. */
export const GOAL_SOURCES = ['gogc', 'minimum', 'limit', 'sweep-distance', 'runway'] as const;

export type RunKind = (typeof RUN_KINDS)[number];
export type Engine = (typeof ENGINES)[number];
export type Trigger = (typeof TRIGGERS)[number];
export type GoalSource = (typeof GOAL_SOURCES)[number];

/** One collection. Throughout a run, null means that the source cannot tell. */
export interface Cycle {
  n: number;
  trigger: Trigger;
  startSeconds: Seconds | null;
  /** gctrace's a->b->c. */
  heapStartBytes: Bytes;
  heapEndBytes: Bytes;
  liveBytes: Bytes | null;
  /** Also null when there is no goal. */
  goalBytes: Bytes | null;
  /** Stacks and globals that enter the next goal. */
  rootBytes: Bytes | null;
  stackBytes: Bytes | null;
  globalsBytes: Bytes | null;
  procs: number | null;
  /** gctrace's clock times. A collector that marks with the world stopped has all its time in the last. */
  sweepTermSeconds: Seconds;
  markSeconds: Seconds;
  markTermSeconds: Seconds;
  /** gctrace's cpu times. */
  sweepTermCpuSeconds: CpuSeconds;
  assistCpuSeconds: CpuSeconds;
  backgroundCpuSeconds: CpuSeconds;
  idleCpuSeconds: CpuSeconds;
  markTermCpuSeconds: CpuSeconds;
  /** gctrace's percentage: GC CPU since the process began, without idle marking. */
  cumulativeGcPercent: number | null;
  goalSource: GoalSource | null;
  triggerBytes: Bytes | null;
  /** All that GOMEMLIMIT counts when marking ends, and the part of it that is not heap. */
  memoryBytes: Bytes | null;
  nonHeapBytes: Bytes | null;
  /** Marked although dead by the end of marking. */
  floatingBytes: Bytes | null;
  /** How long the CPU limiter held assists back. */
  limiterSeconds: Seconds | null;
  lostObjects: number | null;
}

export interface Summary {
  cycles: number;
  wallSeconds: Seconds | null;
  /** What the program asked for; in a log, which cannot tell, what the heap counter gained. */
  allocatedBytes: Bytes | null;
  /** Most heap in use, garbage included. This and the last are null only if a recording has no cycle. */
  peakHeapBytes: Bytes | null;
  peakLiveBytes: Bytes | null;
  /** All that GOMEMLIMIT counts. */
  peakMemoryBytes: Bytes | null;
  /** The sum of the next four. */
  gcCpuSeconds: CpuSeconds;
  pauseCpuSeconds: CpuSeconds;
  assistCpuSeconds: CpuSeconds;
  backgroundCpuSeconds: CpuSeconds;
  idleCpuSeconds: CpuSeconds;
  /** `gcCpuSeconds` over all the processors' time. */
  gcCpuShare: Share | null;
  totalPauseSeconds: Seconds;
  maxPauseSeconds: Seconds;
  p50PauseSeconds: Seconds;
  p99PauseSeconds: Seconds;
  /** Per cycle. */
  meanFloatingBytes: Bytes | null;
  lostObjects: number | null;
  /** When the container's memory ran out; null if it did not. */
  outOfMemoryAtSeconds: Seconds | null;
}

/** The heap between cycles, which the cycles alone do not show. */
export interface Sample {
  seconds: Seconds;
  heapBytes: Bytes;
  memoryBytes: Bytes;
}

export interface SiteProfile {
  name: string;
  allocatedObjects: number;
  allocatedBytes: Bytes;
  /** Held by the site when the run ends. */
  liveBytes: Bytes;
  markShare: Share;
}

export interface SizeClassProfile {
  /** Go's class number; 0 for large objects. */
  sizeClass: number;
  objects: number;
  requestedBytes: Bytes;
  /** Lost to rounding up, and to headers. */
  wasteBytes: Bytes;
  /** The free share of this class's surviving spans after a sweep, over all cycles. */
  fragmentation: Share | null;
}

export interface Profile {
  sites: SiteProfile[];
  sizeClasses: SizeClassProfile[];
}

export const SEVERITIES = ['critical', 'warning', 'note'] as const;

export interface Finding {
  kind: string;
  severity: (typeof SEVERITIES)[number];
  message: string;
  evidence: string;
  advice: string;
  /** The first and last cycle number concerned. */
  span: { fromCycle: number; toCycle: number } | null;
}

/** Line formats of gctrace, each named for the first release that printed it. */
export const LOG_FORMATS = ['go1.1', 'go1.3', 'go1.5', 'go1.6', 'go1.18'] as const;
export type LogFormat = (typeof LOG_FORMATS)[number];

/** What is known about the log behind a measured run. */
export interface LogFacts {
  format: LogFormat;
  /** Worked out from the goals; null when they do not tell. */
  inferredGogc: KnownSettings['gogc'];
  inferredGomemlimit: KnownSettings['gomemlimit'];
}

export type Range = [low: number, high: number];

/** What a prediction needs to know about the log that its workload was fitted to. */
export interface Basis {
  /** The settings that the log is taken to have been recorded with. */
  recorded: Settings;
  caveats: string[];
  logCycles: number;
  typicalLiveBytes: Bytes;
  /** A prediction's pauses are all typical ones, so the log's tail is kept beside it. */
  longestPauseSeconds: Seconds;
}

export interface Prediction {
  basis: Basis;
  range: Record<'cycles' | 'peakHeapBytes' | 'peakMemoryBytes' | 'gcCpuSeconds', Range>;
}

export interface Run {
  /** Null until the run is stored. */
  id: number | null;
  kind: RunKind;
  name: string;
  notes: string;
  createdAt: string | null;
  settings: KnownSettings;
  /** With the settings, all that it takes to run this again. */
  workload: string | null;
  seed: number | null;
  engine: Engine | null;
  engineVersion: number | null;
  summary: Summary;
  cycles: Cycle[];
  samples: Sample[];
  profile: Profile | null;
  log: LogFacts | null;
  prediction: Prediction | null;
  /** The program and arguments of a recording. */
  command: string[] | null;
  findings: Finding[];
}

export function pauseSeconds(cycle: Cycle): Seconds {
  return cycle.sweepTermSeconds + cycle.markTermSeconds;
}

export function cycleSeconds(cycle: Cycle): Seconds {
  return pauseSeconds(cycle) + cycle.markSeconds;
}

export function pauseCpuSeconds(cycle: Cycle): CpuSeconds {
  return cycle.sweepTermCpuSeconds + cycle.markTermCpuSeconds;
}

export function markCpuSeconds(cycle: Cycle): CpuSeconds {
  return cycle.assistCpuSeconds + cycle.backgroundCpuSeconds + cycle.idleCpuSeconds;
}

export function gcCpuSeconds(cycle: Cycle): CpuSeconds {
  return pauseCpuSeconds(cycle) + markCpuSeconds(cycle);
}

/** The live heap without what was allocated during marking, which is marked whether it lives or not. */
export function settledLiveBytes(cycle: Cycle): Bytes {
  return Math.max(0, (cycle.liveBytes ?? 0) - Math.max(0, cycle.heapEndBytes - cycle.heapStartBytes));
}

export function isMeasured(run: Pick<Run, 'kind'>): boolean {
  return run.kind === 'imported' || run.kind === 'recorded';
}

/** Sorts the processes of one log so that the one which allocated most comes first. */
export function busiestFirst(a: Pick<Run, 'summary'>, b: Pick<Run, 'summary'>): number {
  return (b.summary.allocatedBytes ?? 0) - (a.summary.allocatedBytes ?? 0);
}
