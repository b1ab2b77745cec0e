// The names under which client_golang, VictoriaMetrics and OpenTelemetry export the runtime's figures.
import type { Field, Labels } from './scrape';

/** The last says only that a pod has a container, which may have no limit. */
const CONTAINER_FIELDS = ['containerMemory', 'containerCpu', 'quota', 'period', 'isContainer'] as const;
export type ContainerField = (typeof CONTAINER_FIELDS)[number];

export function isContainerField(field: string): field is ContainerField {
  return CONTAINER_FIELDS.some((each) => each === field);
}

/** These series say what they have to say in their labels. */
type Description = 'goVersion' | 'resource';

/** Some names hold several figures, which a label tells apart. */
export type Meaning =
  | Field
  | ContainerField
  | Description
  | { field: Field; times: number }
  | { label: string; fields: Record<string, Field | ContainerField> };

const MEMORY_TYPES: Meaning = {
  label: 'go_memory_type',
  fields: { stack: 'stackBytes', other: 'otherMemoryBytes' },
};

/** Where a program exports a figure twice, the earlier name wins. */
const GO_METRICS: Record<string, Meaning> = {
  go_info: 'goVersion',
  go_gc_duration_seconds: {
    label: 'quantile',
    fields: { '1': 'maxPauseSeconds', '1.0': 'maxPauseSeconds', '0.5': 'medianPauseSeconds' },
  },
  go_gc_duration_seconds_count: 'cycles',
  go_gc_duration_seconds_sum: 'pauseSeconds',
  go_gc_gogc_percent: 'gogc',
  go_gc_gomemlimit_bytes: 'gomemlimit',
  go_sched_gomaxprocs_threads: 'procs',
  go_goroutines: 'goroutines',
  go_memstats_alloc_bytes_total: 'allocatedBytes',
  go_memstats_mallocs_total: 'allocatedObjects',
  go_memstats_heap_alloc_bytes: 'heapBytes',
  go_memstats_alloc_bytes: 'heapBytes',
  go_memstats_heap_objects: 'heapObjects',
  go_memstats_heap_inuse_bytes: 'inUseBytes',
  go_memstats_heap_idle_bytes: 'idleBytes',
  go_memstats_heap_released_bytes: 'releasedBytes',
  go_memstats_sys_bytes: 'sysBytes',
  go_memstats_stack_inuse_bytes: 'stackBytes',
  go_memstats_next_gc_bytes: 'goalBytes',
  go_memstats_last_gc_time_seconds: 'lastGcAt',
  go_memstats_gc_cpu_fraction: 'gcCpuFraction',
  go_memstats_mcache_inuse_bytes: 'mcacheBytes',
  go_memstats_mcache_sys_bytes: 'mcacheSysBytes',
  process_cpu_seconds_total: 'processCpuSeconds',
  process_resident_memory_bytes: 'rssBytes',
  process_start_time_seconds: 'startAt',
  // runtime/metrics, where a program turns them on.
  go_gc_cycles_total_gc_cycles_total: 'cycles',
  go_gc_cycles_forced_gc_cycles_total: 'forcedCycles',
  go_gc_heap_allocs_bytes_total: 'allocatedBytes',
  go_gc_heap_allocs_objects_total: 'allocatedObjects',
  go_gc_heap_goal_bytes: 'goalBytes',
  go_gc_heap_live_bytes: 'liveBytes',
  go_gc_heap_objects_objects: 'heapObjects',
  go_gc_scan_stack_bytes: 'scannedStackBytes',
  go_gc_scan_globals_bytes: 'globalsBytes',
  go_gc_limiter_last_enabled_gc_cycle: 'limiterCycle',
  go_cpu_classes_gc_total_cpu_seconds_total: 'gcCpuSeconds',
  go_cpu_classes_gc_mark_idle_cpu_seconds_total: 'idleCpuSeconds',
  go_cpu_classes_gc_mark_assist_cpu_seconds_total: 'assistCpuSeconds',
  go_memory_classes_heap_objects_bytes: 'heapBytes',
  go_memory_classes_heap_released_bytes: 'releasedBytes',
  go_memory_classes_heap_stacks_bytes: 'stackBytes',
  go_memory_classes_total_bytes: 'sysBytes',
  go_sched_goroutines_goroutines: 'goroutines',
  // VictoriaMetrics.
  go_gomaxprocs: 'procs',
  go_memlimit_bytes: 'gomemlimit',
  go_gc_forced_count: 'forcedCycles',
  go_gc_cpu_seconds_total: 'gcCpuSeconds',
  go_gc_mark_assist_cpu_seconds_total: 'assistCpuSeconds',
  process_resident_memory_peak_bytes: 'maxRssBytes',
  // OpenTelemetry, and then its older set.
  target_info: 'resource',
  go_memory_used_bytes: MEMORY_TYPES,
  go_memory_limit_bytes: 'gomemlimit',
  go_memory_allocated_bytes_total: 'allocatedBytes',
  go_memory_allocations_total: 'allocatedObjects',
  go_memory_gc_goal_bytes: 'goalBytes',
  go_goroutine_count: 'goroutines',
  go_processor_limit: 'procs',
  go_config_gogc_percent: 'gogc',
  process_runtime_go_gc_count_total: 'cycles',
  process_runtime_go_gc_pause_total_ns_total: { field: 'pauseSeconds', times: 1e-9 },
  process_runtime_go_goroutines: 'goroutines',
  process_runtime_go_mem_heap_alloc_bytes: 'heapBytes',
  process_runtime_go_mem_heap_objects: 'heapObjects',
  process_runtime_go_mem_heap_inuse_bytes: 'inUseBytes',
  process_runtime_go_mem_heap_idle_bytes: 'idleBytes',
  process_runtime_go_mem_heap_released_bytes: 'releasedBytes',
  // OpenTelemetry's collector, of itself.
  process_runtime_heap_alloc_bytes: 'heapBytes',
  process_runtime_total_alloc_bytes_total: 'allocatedBytes',
  process_runtime_total_sys_memory_bytes: 'sysBytes',
  process_memory_rss_bytes: 'rssBytes',
  // MemStats' own names, as go-metrics, InfluxDB and expvar's exporters pass them on.
  heapalloc: 'heapBytes',
  totalalloc: 'allocatedBytes',
  nextgc: 'goalBytes',
  numgc: 'cycles',
  heapinuse: 'inUseBytes',
  heapidle: 'idleBytes',
  heapreleased: 'releasedBytes',
  heapobjects: 'heapObjects',
  stackinuse: 'stackBytes',
  pausetotalns: { field: 'pauseSeconds', times: 1e-9 },
  gccpufraction: 'gcCpuFraction',
  // Alone, these words could be of any language's heap.
  memstats_heap_alloc_bytes: 'heapBytes',
  memstats_alloc_bytes: 'heapBytes',
  memstats_alloc_bytes_total: 'allocatedBytes',
  memstats_total_alloc_bytes: 'allocatedBytes',
  memstats_next_gc_bytes: 'goalBytes',
  memstats_num_gc: 'cycles',
  memstats_sys_bytes: 'sysBytes',
};

const CONTAINER_METRICS: Record<string, Meaning> = {
  container_spec_memory_limit_bytes: 'containerMemory',
  container_spec_cpu_quota: 'quota',
  container_spec_cpu_period: 'period',
  kube_pod_container_resource_limits: {
    label: 'resource',
    fields: { memory: 'containerMemory', cpu: 'containerCpu' },
  },
  // Before kube-state-metrics 2.
  kube_pod_container_resource_limits_memory_bytes: 'containerMemory',
  kube_pod_container_resource_limits_cpu_cores: 'containerCpu',
  kube_pod_container_info: 'isContainer',
};

export const GO_METRIC_NAMES = Object.keys(GO_METRICS);
export const CONTAINER_METRIC_NAMES = Object.keys(CONTAINER_METRICS);

const KNOWN = new Map(
  Object.entries({ ...GO_METRICS, ...CONTAINER_METRICS }).map(([name, meaning], rank) => [
    name,
    { meaning, rank },
  ]),
);
/** Exporters differ in whether they add a unit and `_total`. */
const ENDINGS = ['', '_total', '_bytes', '_bytes_total', '_percent'];
/** A prefix has no more parts than this. */
const MAX_PREFIX_PARTS = 8;

export interface KnownMetric {
  meaning: Meaning;
  /** Where two names give one figure, the lowest wins. */
  rank: number;
  /** What stands before a name such as `go_info`. Metrics behind another prefix may be another program's. */
  prefix: string;
}

/** Matches in any case, behind any prefix, and with dots for underscores. */
export function knownMetric(name: string): KnownMetric | undefined {
  const parts = name.toLowerCase().split(/[_.:]/);
  for (let from = 0; from < Math.min(parts.length, MAX_PREFIX_PARTS); from++) {
    const rest = parts.slice(from).join('_');
    const spellings = [...ENDINGS.map((ending) => rest + ending), rest.replace(/_total$/, '')];
    const found = spellings.map((spelling) => KNOWN.get(spelling)).find(Boolean);
    if (!found) continue;
    // Exporters put MemStats' own names behind words of their choice, which name no program.
    const prefix = /^(?:go|process)_/.test(rest) ? parts.slice(0, from).join('_') : '';
    return { meaning: found.meaning, rank: found.rank + from * KNOWN.size, prefix };
  }
  return undefined;
}

/** A regular expression for Prometheus that matches every name which `knownMetric` takes for one of these, and a few more. */
export function namesPattern(names: string[]): string {
  const stems = [...new Set(names.map((name) => name.replace(/(?:_bytes|_percent)?(?:_total)?$/, '')))].join(
    '|',
  );
  // The usual spelling is there to be found in a server's log of queries. In the other, a dot is any separator.
  return `(?i:(.*[_.:])?(${stems}|${stems.replaceAll('_', '.')})(.bytes|.percent)?(.total)*)`;
}

/** The names that give any of these figures. */
export function namesOf(fields: Field[]): string[] {
  const gives = (meaning: Meaning): unknown[] =>
    typeof meaning === 'object' && 'fields' in meaning ? Object.values(meaning.fields) : [meaning];
  return GO_METRIC_NAMES.filter((name) => fields.some((field) => gives(GO_METRICS[name]).includes(field)));
}

/** The figure that a series holds. Undefined if it is of no use, as most quantiles are. */
export function fieldOf(
  { meaning }: KnownMetric,
  labels: Labels,
): Field | ContainerField | Description | undefined {
  if (typeof meaning === 'string') return meaning;
  if ('field' in meaning) return meaning.field;
  const value = labels[meaning.label] ?? labels[meaning.label.replaceAll('_', '.')];
  return Object.hasOwn(meaning.fields, value) ? meaning.fields[value] : undefined;
}

/** Labels that tell the series of one metric apart, or name the library that made it, and so name no process. */
const OWN_LABEL = /^(?:__name__|quantile|le|go[._]memory[._]type|otel[._]scope[._].*|resource|unit)$/;

export function targetLabels(labels: Labels, { meaning }: KnownMetric): Labels {
  const isOwn = (name: string): boolean =>
    OWN_LABEL.test(name) || (meaning === 'goVersion' && name === 'version');
  return Object.fromEntries(
    Object.entries(labels)
      .filter(([name]) => !isOwn(name))
      .sort(([a], [b]) => (a < b ? -1 : 1)),
  );
}
