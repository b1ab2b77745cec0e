import { type Bytes, MiB, type Seconds } from '../../base/units';
import type { Cycle } from '../../run/cycle';
import type { Run } from '../../run/run';
import { asGoPrintsStall } from '../stalls';

/** Go 1.26 with GOGC=off prints about this as its goal: 97% of the largest limit. */
const NO_GOAL_MB = 8532210231531;

/** Like Go, it truncates: to whole milliseconds from 10, else to two digits, and never below a microsecond. */
function milliseconds(seconds: Seconds): string {
  const micros = Math.floor(seconds * 1e6 + 1e-6);
  if (micros === 0) return '0';
  const decimals = Math.max(0, Math.min(3, 5 - String(micros).length));
  const step = 10 ** (3 - decimals);
  return ((Math.floor(micros / step) * step) / 1000).toFixed(decimals);
}

function megabytes(bytes: Bytes | null): number {
  return Math.floor((bytes ?? 0) / MiB);
}

/** A cycle as Go 1.18 and later print it, with the line that announces a periodic one. */
export function gctraceLine(cycle: Cycle): string {
  const at = (Math.floor((cycle.startSeconds ?? 0) * 1000 + 1e-6) / 1000).toFixed(3);
  const clock = [cycle.sweepTermSeconds, cycle.markSeconds, cycle.markTermSeconds]
    .map(milliseconds)
    .join('+');
  const marking = [cycle.assistCpuSeconds, cycle.backgroundCpuSeconds, cycle.idleCpuSeconds].map(
    milliseconds,
  );
  const cpu = [
    milliseconds(cycle.sweepTermCpuSeconds),
    marking.join('/'),
    milliseconds(cycle.markTermCpuSeconds),
  ];
  const heap = [cycle.heapStartBytes, cycle.heapEndBytes, cycle.liveBytes].map(megabytes).join('->');
  return (
    (cycle.trigger === 'time' ? 'GC forced\n' : '') +
    `gc ${cycle.n} @${at}s ${Math.floor(cycle.cumulativeGcPercent ?? 0)}%: ${clock} ms clock, ${cpu.join('+')} ms cpu, ` +
    `${heap} MB, ${cycle.goalBytes === null ? NO_GOAL_MB : megabytes(cycle.goalBytes)} MB goal, ` +
    `${megabytes(cycle.stackBytes)} MB stacks, ${megabytes(cycle.globalsBytes)} MB globals, ${cycle.procs ?? 1} P` +
    (cycle.trigger === 'forced' ? ' (forced)' : '')
  );
}

export function gctraceText(cycles: Cycle[]): string {
  return cycles.map((cycle) => `${gctraceLine(cycle)}\n`).join('');
}

/** A run's cycles as Go would print them under its settings. */
export function printedCycles({ cycles, settings }: Pick<Run, 'cycles' | 'settings'>): Cycle[] {
  return settings.gcstoptheworld ? cycles.map(asGoPrintsStall) : cycles;
}
