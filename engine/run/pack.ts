import { type Cycle, GOAL_SOURCES, type Run, TRIGGERS } from './run';

/**
 * A run with its cycles as rows of doubles, which cross threads, carriers and the store many times
 * faster than objects. The order of fields is a stored format: a change needs a migration.
 */
export type PackedRun = Omit<Run, 'cycles'> & { cycleRows: Uint8Array };

const FIELDS = 27;
const NULL = NaN;

function packCycles(cycles: Cycle[]): Uint8Array {
  const rows = new Float64Array(cycles.length * FIELDS);
  let at = 0;
  for (const cycle of cycles) {
    rows[at++] = cycle.n;
    rows[at++] = TRIGGERS.indexOf(cycle.trigger);
    rows[at++] = cycle.startSeconds ?? NULL;
    rows[at++] = cycle.heapStartBytes;
    rows[at++] = cycle.heapEndBytes;
    rows[at++] = cycle.liveBytes ?? NULL;
    rows[at++] = cycle.goalBytes ?? NULL;
    rows[at++] = cycle.rootBytes ?? NULL;
    rows[at++] = cycle.stackBytes ?? NULL;
    rows[at++] = cycle.globalsBytes ?? NULL;
    rows[at++] = cycle.procs ?? NULL;
    rows[at++] = cycle.sweepTermSeconds;
    rows[at++] = cycle.markSeconds;
    rows[at++] = cycle.markTermSeconds;
    rows[at++] = cycle.sweepTermCpuSeconds;
    rows[at++] = cycle.assistCpuSeconds;
    rows[at++] = cycle.backgroundCpuSeconds;
    rows[at++] = cycle.idleCpuSeconds;
    rows[at++] = cycle.markTermCpuSeconds;
    rows[at++] = cycle.cumulativeGcPercent ?? NULL;
    rows[at++] = cycle.goalSource ? GOAL_SOURCES.indexOf(cycle.goalSource) : NULL;
    rows[at++] = cycle.triggerBytes ?? NULL;
    rows[at++] = cycle.memoryBytes ?? NULL;
    rows[at++] = cycle.nonHeapBytes ?? NULL;
    rows[at++] = cycle.floatingBytes ?? NULL;
    rows[at++] = cycle.limiterSeconds ?? NULL;
    rows[at++] = cycle.lostObjects ?? NULL;
  }
  return new Uint8Array(rows.buffer);
}

function unpackCycles(bytes: Uint8Array): Cycle[] {
  // Bytes from a database or a socket may not be aligned for doubles, so they are copied.
  const rows = new Float64Array(new Uint8Array(bytes).buffer);
  let at = 0;
  const known = (): number => rows[at++];
  const maybe = (): number | null => (Number.isNaN(rows[at++]) ? null : rows[at - 1]);
  return Array.from({ length: rows.length / FIELDS }, () => ({
    n: known(),
    trigger: TRIGGERS[known()],
    startSeconds: maybe(),
    heapStartBytes: known(),
    heapEndBytes: known(),
    liveBytes: maybe(),
    goalBytes: maybe(),
    rootBytes: maybe(),
    stackBytes: maybe(),
    globalsBytes: maybe(),
    procs: maybe(),
    sweepTermSeconds: known(),
    markSeconds: known(),
    markTermSeconds: known(),
    sweepTermCpuSeconds: known(),
    assistCpuSeconds: known(),
    backgroundCpuSeconds: known(),
    idleCpuSeconds: known(),
    markTermCpuSeconds: known(),
    cumulativeGcPercent: maybe(),
    goalSource: GOAL_SOURCES[known()] ?? null,
    triggerBytes: maybe(),
    memoryBytes: maybe(),
    nonHeapBytes: maybe(),
    floatingBytes: maybe(),
    limiterSeconds: maybe(),
    lostObjects: maybe(),
  }));
}

export function packRun({ cycles, ...rest }: Run): PackedRun {
  return { ...rest, cycleRows: packCycles(cycles) };
}

export function unpackRun({ cycleRows, ...rest }: PackedRun): Run {
  return { ...rest, cycles: unpackCycles(cycleRows) };
}
