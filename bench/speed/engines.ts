import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { formatBytes, formatCount, formatSeconds } from '../../engine/base/format';
import { sumOf } from '../../engine/base/maths';
import { GiB } from '../../engine/base/units';
import type { Run } from '../../engine/run/run';
import { settingsFor, simulatePlan } from '../../engine/simulate/simulate';
import { parseWorkload } from '../../engine/workload/parse';
import { type Plan, planWorkload } from '../../engine/workload/plan';
import { playOnGo } from '../../main/go/measure';
import { findGo, withPlayer } from '../../main/go/toolchain';
import { type Benchmark, ENTRY, inFreshNode, timed, times } from './measuring';

const planOf = (workload: object): Plan => planWorkload(parseWorkload(JSON.stringify(workload)));

/** A service with a cache. With more `bytes` each is cheaper to mark, so that it has the same cycles. */
export function service(seconds: number, bytes = 1): object {
  const allocations = [
    { name: 'request', rate: `${200 * bytes}MiB/s`, size: 256, pointers: 0.3, lifetime: '5ms' },
    { name: 'cache', rate: `${10 * bytes}MiB/s`, size: '1KiB', pointers: 0.1, retain: `${256 * bytes}MiB` },
  ];
  return {
    goroutines: 2000,
    stackSize: '8KiB',
    globals: '1MiB',
    phases: [{ duration: `${seconds}s`, markCost: 1 / bytes, allocations }],
  };
}

async function secondsOnGo(plan: Plan, gomaxprocs: number): Promise<number> {
  const toolchain = await findGo();
  const [collector] = toolchain.collectors.keys();
  const settings = settingsFor(plan.workload, { collector, gomaxprocs });
  const build = { toolchain, collector, globalsBytes: plan.workload.globals };
  return (
    (await withPlayer(build, undefined, (player) => playOnGo(player, plan, settings, {}, true))).summary
      .wallSeconds ?? NaN
  );
}

export const objectSpeed: Benchmark = async (scale) => {
  const allocations = [
    { name: 'scratch', rate: '100MiB/s', size: 48, pointers: 0.3 },
    { name: 'request', rate: '100MiB/s', size: 96, pointers: 0.3, lifetime: '5ms' },
    { name: 'cache', rate: '20MiB/s', size: 128, pointers: 0.25, retain: '32MiB' },
  ];
  const plan = planOf({ gomaxprocs: 2, phases: [{ duration: `${10 * scale}s`, cpuLoad: 1, allocations }] });
  let run: Run | undefined;
  const seconds = await timed(() => (run = simulatePlan(plan, { engine: 'object' })));
  const rate = sumOf(run?.profile?.sites ?? [], (site) => site.allocatedObjects) / seconds;
  const go = await secondsOnGo(plan, 2).catch(() => NaN);
  const against = Number.isNaN(go)
    ? 'Go is not installed'
    : `${times(seconds / go)} Go's ${formatSeconds(go)}`;
  return [
    {
      work: 'object engine, against Go flat out on two processors',
      target: "at most 1.5× Go's time",
      measured: `${formatSeconds(seconds)}, ${against}; ${(rate / 1e6).toFixed(1)} million a second`,
      met: seconds <= 1.5 * go,
      seconds,
    },
  ];
};

export const objectMemory: Benchmark = async (scale, folder) => {
  const live = 10e6 * scale * 64;
  const allocations = [{ rate: `${live / 4}/s`, size: 64, pointers: 0.5, retain: live }];
  writeFileSync(join(folder, 'live.json'), JSON.stringify({ phases: [{ duration: '12s', allocations }] }));
  const { seconds, bytes } = await inFreshNode([
    ENTRY,
    'run',
    join(folder, 'live.json'),
    '--engine',
    'object',
    '--db',
    join(folder, 'live.db'),
  ]);
  const work = 'object engine, 10 million live objects, turned over twice';
  return [{ work, target: 'under 1 GiB', measured: formatBytes(bytes), met: bytes < GiB, seconds, bytes }];
};

export const flowSpeed: Benchmark = async (scale) => {
  const [plain, vast] = [1, 1000].map((bytes) => planOf(service(95_000 * scale, bytes)));
  const [small, large] = [plain, vast].map(() => ({ cycles: 0, seconds: Infinity }));
  // In turn, and the best of each, so that neither pays for the compiler's warming up.
  for (let round = 0; round < (scale > 1 ? 2 : 6); round++) {
    for (const [plan, best] of [
      [plain, small],
      [vast, large],
    ] as const) {
      globalThis.gc?.();
      const seconds = await timed(() => (best.cycles = simulatePlan(plan, { engine: 'flow' }).cycles.length));
      best.seconds = Math.min(best.seconds, seconds);
    }
  }
  const rate = small.cycles / small.seconds;
  const ratio = large.seconds / large.cycles / (small.seconds / small.cycles);
  return [
    {
      work: 'flow engine',
      target: '400,000 cycles a second; 1,000× the bytes costs no more',
      measured: `${formatCount(rate)} a second; ${times(ratio)} a cycle with 1,000× the bytes`,
      // Two timings of the same work differ by about this much.
      met: rate >= 4e5 && ratio <= 1.1,
      seconds: small.seconds,
    },
  ];
};
