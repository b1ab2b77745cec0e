import { z } from 'zod';
import { InputError } from '../base/errors';
import { formatBytes, goBytes, goDuration } from '../base/format';
import { LIMITS } from '../base/limits';
import { suggesting } from '../base/miswritten';
import { parseBytes, parseCores, parseDuration, parseWholeNumber } from '../base/quantities';
import { keysOf } from '../base/records';
import { parseChoice } from '../base/suggest';
import { type Bytes, MiB, type Seconds } from '../base/units';
import { isPolicy, parsePolicy, type Policy, POLICY_IDS } from '../policy';
import {
  formatGomemlimit,
  type Gogc,
  type Gomemlimit,
  parseGogc,
  parseGomemlimit,
  parseTypedLimit,
} from './go-values';
import { COLLECTOR_IDS, type CollectorId, type Mode, MODES, parseCollector } from './modes';

/** How the Lab offers a setting: a field over a slider, a list, a tick box, or a policy with its size. */
type Control<Value> =
  | { kind: 'slider'; steps: readonly (Value & (number | 'off'))[]; parseTyped?(text: string): Value }
  | { kind: 'list'; choices: readonly (readonly [Value, string])[]; hint?(value: Value): string }
  | { kind: 'switch'; label: string }
  | { kind: 'policy' };

/** All that is said of one setting. Its schema, flag, sweep axis, column, control and help come from this. */
export interface Setting<Value> {
  schema: z.ZodType<Value>;
  default: NoInfer<Value>;
  /** As in `GOGC=100`. */
  label: string;
  /** Over a control or a column, where that differs from the label. */
  title?: string;
  /** On hover. */
  help: string;
  /** The flag with its argument, if it takes one, and its line in `gclab help`. */
  flag: string;
  usage: string;
  parse(text: string): NoInfer<Value>;
  format?(value: NoInfer<Value>): string;
  /** Always shown. The others are shown only when they are not at their default. */
  common?: boolean;
  /** Makes it an axis of sweeps. Ranges are rounded to `grain`; `all` is what that word stands for. */
  axis?: { usage: string; grain?: number; all?: readonly NoInfer<Value>[]; column?: string };
  control: Control<NoInfer<Value>>;
  /** The program must do it in its own code, so no environment can give it to a user's command. */
  isCode?: true;
  /** Why this collector can have only the default, or false when it can have any value. */
  lacking?(mode: Mode): string | false;
}

function setting<Value, const Rest>(description: Setting<Value> & Rest): Setting<Value> & AxisOf<Rest> {
  return description as Setting<Value> & AxisOf<Rest>;
}

type AxisOf<Description> = Description extends { axis: object } ? { axis: object } : unknown;

// prettier-ignore
const GOGC_STEPS: Gogc[] = [
  10, 15, 20, 25, 30, 40, 50, 60, 70, 80, 90, 100, 120, 140, 160, 180, 200, 250, 300, 350, 400, 500, 600, 800,
  1000, 1500, 2000, 'off',
];

/** Four round steps to each doubling, from 16 MiB to 64 GiB. */
export const SIZE_STEPS: Bytes[] = Array.from(
  { length: 49 },
  (_, step) => (4 + (step % 4)) * 2 ** (2 + (step >> 2)) * MiB,
);
const LIMIT_STEPS: Gomemlimit[] = [...SIZE_STEPS, 'off'];

type CpuQuota = number | 'off';

type Interval = Seconds | 'off';

const SHORTEST_INTERVAL: Seconds = 0.001;

const parseBallast = suggesting('512MiB', (text): Bytes => {
  const bytes = /^\s*(off|none)\s*$/.test(text) ? 0 : Math.round(parseBytes(text));
  if (/^\s*[1-9]\d{0,5}\s*$/.test(text)) throw new InputError(`add a unit, such as ${text.trim()}MiB`);
  if (bytes > LIMITS.memoryBytes) throw new InputError(`the limit is ${formatBytes(LIMITS.memoryBytes)}`);
  return bytes;
});

const parseInterval = suggesting('10s', (text): Interval => {
  if (text.trim() === 'off') return 'off';
  const seconds = parseDuration(text);
  if (seconds < SHORTEST_INTERVAL || seconds > LIMITS.durationSeconds)
    throw new InputError(`"${text}" is not from 1ms to ten years; write it like 10s, or off`);
  return seconds;
});

const HYBRID_BARRIERS = ['shipped', 'designed'] as const;

export const SETTINGS = {
  collector: setting({
    schema: z.enum(keysOf(MODES)),
    default: 'go1.26',
    label: 'collector',
    title: 'Collector',
    help: "Which generation of Go's garbage collector is simulated.",
    flag: '--collector <id>',
    usage: `any release of Go up to go1.27, or ${COLLECTOR_IDS.join(', ')} (default: go1.26)`,
    parse: parseCollector,
    common: true,
    axis: { usage: 'collectors, or all', all: COLLECTOR_IDS },
    control: {
      kind: 'list',
      choices: COLLECTOR_IDS.map((id) => [id, id === 'go1.26' ? 'go1.26–27' : id] as const),
      hint: (id: CollectorId) => `${MODES[id].about}.`,
    },
  }),
  gogc: setting({
    schema: z.union([z.int().min(0).max(LIMITS.gogc), z.literal('off')]),
    default: 100,
    label: 'GOGC',
    help: 'How far the heap may grow between cycles, as a percentage of the live heap and roots. Doubling it roughly halves GC CPU.',
    flag: '--gogc <n|off>',
    usage: 'GOGC',
    parse: parseGogc,
    common: true,
    axis: { usage: 'such as 50,100,off or 50..400:50 or 25..800:x2' },
    control: { kind: 'slider', steps: GOGC_STEPS },
  }),
  gomemlimit: setting({
    schema: z.union([z.int().min(0), z.literal('off')]),
    default: 'off',
    label: 'GOMEMLIMIT',
    help: "A soft limit on all of the Go runtime's memory. Near it the collector runs earlier than GOGC would have it.",
    flag: '--gomemlimit <size|off>',
    usage: 'GOMEMLIMIT, such as 2GiB',
    parse: parseGomemlimit,
    format: formatGomemlimit,
    common: true,
    axis: { usage: 'such as off,512MiB..2GiB:256MiB', grain: MiB },
    control: { kind: 'slider', steps: LIMIT_STEPS, parseTyped: parseTypedLimit },
    lacking: (mode: Mode) =>
      !mode.limitHeadroom &&
      'has no GOMEMLIMIT, which came with Go 1.19; turn the limit off or choose a later collector',
  }),
  gomaxprocs: setting({
    schema: z.int().min(1).max(LIMITS.gomaxprocs),
    default: 4,
    label: 'GOMAXPROCS',
    help: 'How many processors run Go code at once. Background marking takes a quarter of them.',
    flag: '--gomaxprocs <n>',
    usage: 'GOMAXPROCS',
    parse: (text: string) => parseWholeNumber(text, 1, LIMITS.gomaxprocs),
    common: true,
    axis: { usage: 'such as 2,4,8', column: 'Procs' },
    control: { kind: 'slider', steps: [1, 2, 3, 4, 5, 6, 8, 12, 16, 24, 32, 48, 64] },
  }),
  cpuQuota: setting({
    schema: z.union([z.number().min(LIMITS.minCpuQuota).max(LIMITS.gomaxprocs), z.literal('off')]),
    default: 'off',
    label: 'cpu-quota',
    title: 'CPU quota',
    help: "The container's CPU limit, in cores. Once the threads have had that much in 100 ms, they all wait for the next 100 ms.",
    flag: '--cpu-quota <cores|off>',
    usage: "the container's CPU limit, such as 2 or 500m",
    parse: (text: string): CpuQuota => (text.trim() === 'off' ? 'off' : parseCores(text)),
    axis: { usage: 'such as 1,2,off', grain: 0.25, column: 'Quota' },
    control: { kind: 'slider', steps: [0.25, 0.5, 1, 1.5, 2, 3, 4, 6, 8, 12, 16, 32, 'off'] as CpuQuota[] },
  }),
  ballast: setting({
    schema: z.int().min(0).max(LIMITS.memoryBytes),
    default: 0,
    label: 'ballast',
    title: 'Ballast',
    help: 'One large object that is never touched. It raises the heap goal and counts against GOMEMLIMIT, but takes no RSS.',
    flag: '--ballast <size|none>',
    usage: "a ballast, such as 512MiB, in place of the workload's own",
    parse: parseBallast,
    format: (bytes: Bytes) => (bytes === 0 ? 'none' : goBytes(bytes)),
    axis: { usage: 'such as none,256MiB,1GiB', grain: MiB },
    control: { kind: 'slider', steps: [0, ...Array.from({ length: 11 }, (_, step) => 16 * 2 ** step * MiB)] },
    isCode: true,
  }),
  forceGcEvery: setting({
    schema: z.union([z.number().min(SHORTEST_INTERVAL).max(LIMITS.durationSeconds), z.literal('off')]),
    default: 'off',
    label: 'force-gc-every',
    title: 'Force a cycle every',
    help: "A goroutine calls runtime.GC() at this interval. Any calls that the workload's phases make go on too.",
    flag: '--force-gc-every <time|off>',
    usage: 'call runtime.GC() at this interval, such as 10s',
    parse: parseInterval,
    format: (interval: Interval) => (interval === 'off' ? interval : goDuration(interval)),
    axis: { usage: 'such as off,1s,10s', grain: 0.1, column: 'Forced' },
    control: { kind: 'slider', steps: [0.1, 0.25, 0.5, 1, 2, 5, 10, 30, 60, 'off'] as Interval[] },
    isCode: true,
  }),
  policy: setting({
    schema: z.custom<Policy>(isPolicy, 'it is not a policy such as tuner:400MiB'),
    default: 'fixed',
    label: 'policy',
    title: 'Policy',
    help: 'Code in the program that steers the collector as it runs, by setting GOGC or by forcing cycles.',
    flag: '--policy <kind:size|fixed>',
    usage: `one of ${POLICY_IDS.join(', ')}, with a size, such as tuner:400MiB`,
    parse: parsePolicy,
    axis: { usage: 'such as fixed,tuner:400MiB,sqrt:4GiB', column: 'Policy' },
    control: { kind: 'policy' },
    isCode: true,
  }),
  gcstoptheworld: setting({
    schema: z.literal([0, 1, 2]),
    default: 0,
    label: 'gcstoptheworld',
    help: 'A GODEBUG switch that stops the program for marking (1), and for sweeping too (2).',
    flag: '--gcstoptheworld <0|1|2>',
    usage: 'stop the program for marking (1), and for sweeping too (2)',
    parse: (text: string) => parseWholeNumber(text, 0, 2) as 0 | 1 | 2,
    control: {
      kind: 'list',
      choices: [
        [0, 'off'],
        [1, '1: marking'],
        [2, '2: all'],
      ],
    },
    lacking: (mode: Mode) =>
      !mode.concurrentMark && 'has no gcstoptheworld: it always stops the world to mark',
  }),
  hybridBarrier: setting({
    schema: z.enum(HYBRID_BARRIERS),
    default: 'shipped',
    label: 'hybrid-barrier',
    title: 'Hybrid barrier',
    help: "As shipped, the barrier always shades the new pointer. As designed, it does so only while the writer's stack is unscanned.",
    flag: '--hybrid-barrier <shipped|designed>',
    usage: 'which form of the hybrid barrier',
    parse: (text: string) => parseChoice(text, HYBRID_BARRIERS),
    control: { kind: 'list', choices: HYBRID_BARRIERS.map((form) => [form, form] as const) },
    lacking: (mode: Mode) => mode.barrier !== 'hybrid' && 'has no hybrid barrier, which came with Go 1.8',
  }),
  softGoal: setting({
    schema: z.boolean(),
    default: false,
    label: 'soft-goal',
    help: 'From Go 1.10 the pacer plans for a steady live heap, and for the worst case only once that proves wrong.',
    flag: '--soft-goal',
    usage: "Go 1.10's soft and hard goals, on go1.8",
    parse: (text: string) => parseChoice(text, ['true', 'false']) === 'true',
    control: { kind: 'switch', label: 'Soft goal (Go 1.10, on go1.8)' },
    lacking: (mode: Mode) => !mode.softGoalPacing && 'has no soft-goal switch; it belongs to go1.8',
  }),
};
