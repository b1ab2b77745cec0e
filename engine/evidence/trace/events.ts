// The wire format of Go 1.22 and later: internal/trace/tracev2/events.go.

/** The events that say something about the collector, and those that head a batch or a table. */
export const EV = {
  batch: 1,
  stacks: 2,
  stack: 3,
  strings: 4,
  string: 5,
  cpuSamples: 6,
  frequency: 8,
  procsChange: 9,
  goCreateSyscall: 15,
  goStart: 16,
  goDestroy: 17,
  goDestroySyscall: 18,
  goStop: 19,
  goBlock: 20,
  goUnblock: 21,
  goSyscallEndBlocked: 24,
  goStatus: 25,
  stwBegin: 26,
  stwEnd: 27,
  gcBegin: 29,
  gcEnd: 30,
  assistActive: 34,
  assistBegin: 35,
  assistEnd: 36,
  heapAlloc: 37,
  heapGoal: 38,
  goLabel: 39,
  goSwitch: 45,
  goSwitchDestroy: 46,
  goStatusStack: 48,
  experimentalBatch: 49,
  sync: 50,
  endOfGeneration: 52,
} as const;

/** GoStatus's values for a goroutine that is on a thread. */
export const GO_RUNNING = 2;
export const GO_SYSCALL = 3;

/** An event has no length, so each one's count of arguments is needed. These follow the time since the event before. */
// prettier-ignore
const COUNTS_FROM: [first: number, counts: number[]][] = [
  // ProcsChange to GoStatus
  [9, [2, 2, 0, 3, 2, 3, 1, 2, 0, 0, 2, 2, 3, 2, 0, 0, 3]],
  // STWBegin to GoLabel
  [26, [2, 0, 1, 2, 1, 1, 1, 2, 1, 1, 0, 1, 1, 1]],
  // UserTaskBegin to GoStatusStack
  [40, [4, 2, 3, 3, 4, 2, 2, 3, 4]],
  // ClockSnapshot
  [51, [3]],
  // The allocfree experiment
  [128, [3, 3, 1, 2, 2, 1, 2, 2, 1]],
];

/** By event; -1 for a byte that is none. */
export const ARGUMENT_COUNTS = new Int8Array(256).fill(-1);
for (const [first, counts] of COUNTS_FROM) ARGUMENT_COUNTS.set(counts, first);
