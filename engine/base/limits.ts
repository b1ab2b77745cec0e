import { GiB, KiB, MiB, TiB } from './units';

/** Past each of these comes a quick refusal that names it, where otherwise the lab would hang or crash. */
export const LIMITS = {
  workloadBytes: 1 * MiB,
  yamlAliases: 1000,
  yamlDepth: 32,
  phases: 2000,
  sites: 256,
  /** Stretches of constant rates, after ramps and bursts are laid out. */
  segments: 50_000,
  durationSeconds: 10 * 365 * 86400,
  objectBytes: 1 * TiB,
  /** Any other size in a workload or a setting. */
  memoryBytes: 1024 * TiB,
  goroutines: 10_000_000,
  gomaxprocs: 1024,
  /** Linux takes no quota under 1 ms in each 100. */
  minCpuQuota: 0.01,
  requestsPerSecond: 1e8,
  /** Go reads GOGC as a 32-bit integer. */
  gogc: 2 ** 31 - 1,
  cycles: 1_000_000,
  /** Of a policy that looks each second. */
  policyLooks: 30 * 86400,
  /** One line of a log, or a JSON document that must be read whole. */
  logLineBytes: 128 * MiB,
  logBytes: 64 * GiB,
  /** Real logs shrink about 10 to 1, and very repetitive ones 300 to 1. */
  gzipRatio: 900,
  logProcesses: 10_000,
  /** Events that matter in one generation of an execution trace, which is about a second. */
  traceGenerationEvents: 16_777_216,
  /** A file of metrics, which is read whole, and all the snapshots in one input. */
  metricsBytes: 256 * MiB,
  snapshots: 1_000_000,
  /** One page of metrics from a server, and a trace from one. */
  pageBytes: 64 * MiB,
  watchedTraceBytes: 256 * MiB,
  watchSeconds: 86400,
  querySeconds: 400 * 86400,
  /** Runs of one program that a fit takes beside the first. */
  fittedRuns: 16,
  candidates: 24,
  /** One run of a program that is being verified. */
  trialSeconds: 7 * 86400,
  exportBytes: 500 * MiB,
  profileBytes: 256 * MiB,
  /** Of pprof's own format, which packs millions into that size. */
  profileSamples: 500_000,
  scenarioBytes: 64 * KiB,
  scenarioNodes: 100,
  scenarioGoroutines: 8,
  scenarioStatements: 100,
  checkerStates: 5_000_000,
  sweepPoints: 100_000,
  /** Arms times repeats. Each of these runs is stored whole. */
  experimentRuns: 1000,
  /** Up to here, the intervals are those that benchstat works out exactly. */
  repeats: 30,
  /** A request from the app, which may carry a whole log. */
  requestBytes: 1 * GiB,
  /** Slots in the object engine's heap, garbage included. */
  objectSlots: 300_000_000,
  objectHeapBytes: 2 * TiB,
  objectSteps: 20_000_000_000,
} as const;
