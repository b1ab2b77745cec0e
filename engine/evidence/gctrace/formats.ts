import { MiB, type Seconds } from '../../base/units';
import { blankCycle, type Cycle } from '../../run/cycle';
import type { LogFormat } from '../../run/run';

/** One layout of a cycle line. `#` stands for a number, and spaces do not matter. */
export interface LineFormat {
  format: LogFormat;
  template: string;
  read(numbers: number[]): Cycle;
}

export const FORMAT_RELEASES: Record<LogFormat, string> = {
  'go1.1': 'Go 1.1 or 1.2',
  'go1.3': 'Go 1.3 or 1.4',
  'go1.5': 'Go 1.5',
  'go1.6': 'Go 1.6 to 1.17',
  'go1.18': 'Go 1.18 or later',
};

/** With GOGC=off the goal is printed as 2^43 MB or so. No real one comes near. */
const NO_GOAL_MB = 2 ** 40;

/** Dividing would turn 0.051 ms into 0.000050999…, so whole microseconds come first. */
function fromMs(ms: number): Seconds {
  return Math.round(ms * 1000) / 1e6;
}

function stoppedWorld(n: number, threads: number, seconds: Seconds, heapMb: number, liveMb: number): Cycle {
  const cycle = blankCycle(n, heapMb * MiB, heapMb * MiB, liveMb * MiB);
  cycle.markTermSeconds = seconds;
  cycle.markTermCpuSeconds = seconds * threads;
  return cycle;
}

function readGo11([n, threads, mark, sweep, rest, before, after]: number[]): Cycle {
  return stoppedWorld(n, threads, fromMs(mark + sweep + rest), before, after);
}

/** The live figure is the previous cycle's. It is moved there once the process is known. */
function readGo13([n, threads, stop, setUp, mark, wait, lastLive, heap]: number[]): Cycle {
  return stoppedWorld(n, threads, (stop + setUp + mark + wait) / 1e6, heap, lastLive);
}

function readGo16(numbers: number[]): Cycle {
  const [n, at, percent, sweepTerm, mark, markTerm, sweepTermCpu, assist, background, idle, markTermCpu] =
    numbers;
  const cycle = blankCycle(n, numbers[11] * MiB, numbers[12] * MiB, numbers[13] * MiB);
  cycle.startSeconds = at;
  cycle.cumulativeGcPercent = percent;
  cycle.sweepTermSeconds = fromMs(sweepTerm);
  cycle.markSeconds = fromMs(mark);
  cycle.markTermSeconds = fromMs(markTerm);
  cycle.sweepTermCpuSeconds = fromMs(sweepTermCpu);
  cycle.assistCpuSeconds = fromMs(assist);
  cycle.backgroundCpuSeconds = fromMs(background);
  cycle.idleCpuSeconds = fromMs(idle);
  cycle.markTermCpuSeconds = fromMs(markTermCpu);
  cycle.goalBytes = numbers[14] < NO_GOAL_MB ? numbers[14] * MiB : null;
  cycle.procs = numbers[numbers.length - 1];
  return cycle;
}

function readGo118(numbers: number[]): Cycle {
  const cycle = readGo16(numbers);
  cycle.stackBytes = numbers[15] * MiB;
  cycle.globalsBytes = numbers[16] * MiB;
  cycle.rootBytes = cycle.stackBytes + cycle.globalsBytes;
  return cycle;
}

/** Go 1.5's root scan and barrier installation run beside the program, so they count as marking. */
function readGo15(numbers: number[]): Cycle {
  const [n, at, percent, sweepTerm, scan, install, mark, markTerm, sweepTermCpu, scanCpu, installCpu] =
    numbers;
  const [assist, background, ...rest] = numbers.slice(11);
  const clock = [sweepTerm, scan + install + mark, markTerm];
  return readGo16([
    n,
    at,
    percent,
    ...clock,
    sweepTermCpu,
    assist,
    background + scanCpu + installCpu,
    ...rest,
  ]);
}

const TIMES = '#+#+# ms clock, #+#/#/#+# ms cpu, #->#-># MB';
const TIMES_1_5 = '#+#+#+#+# ms clock, #+#+#+#/#/#+# ms cpu, #->#-># MB';
const ROOTS = '# MB goal, # MB stacks, # MB globals, # P';
const SHARING = '#(#) handoff, #(#) steal, #/#/# yields';
const HEAD_1_3 = 'gc#(#): #+#+#+# us, # -> # MB, # (#-#) objects';

const CURRENT_FORMAT: LineFormat = {
  format: 'go1.18',
  template: `gc # @#s #%: ${TIMES}, ${ROOTS}`,
  read: readGo118,
};

export const LINE_FORMATS: LineFormat[] = [
  CURRENT_FORMAT,
  {
    format: 'go1.18',
    template: `gc # @#s #% (checking for goroutine leaks): ${TIMES}, ${ROOTS}`,
    read: readGo118,
  },
  { format: 'go1.6', template: `gc # @#s #%: ${TIMES}, # MB goal, # P`, read: readGo16 },
  { format: 'go1.5', template: `gc # @#s #%: ${TIMES_1_5}, # MB goal, # P`, read: readGo15 },
  {
    format: 'go1.5',
    template: `gc # @#s #%: ${TIMES_1_5}, # P`,
    read: (numbers) => readGo15([...numbers.slice(0, -1), NO_GOAL_MB, ...numbers.slice(-1)]),
  },
  { format: 'go1.3', template: `${HEAD_1_3}, #/#/# sweeps, ${SHARING}`, read: readGo13 },
  { format: 'go1.3', template: `${HEAD_1_3}, # goroutines, #/#/# sweeps, ${SHARING}`, read: readGo13 },
  {
    format: 'go1.1',
    template: `gc#(#): #+#+# ms, # -> # MB # -> # (#-#) objects, ${SHARING}`,
    read: readGo11,
  },
  { format: 'go1.1', template: 'gc#(#): #+#+# ms # -> # MB # -> # (#-#) objects # handoff', read: readGo11 },
];
