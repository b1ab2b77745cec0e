// Serves the workloads of bench/latency on the installed Go. It needs an idle machine, and 8 to 22 minutes for a set.
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { percentile } from '../../engine/base/maths';
import { gctraceText } from '../../engine/evidence/gctrace/print';
import type { Percentiles } from '../../engine/run/latency';
import type { Run } from '../../engine/run/run';
import { settingsFor } from '../../engine/simulate/simulate';
import type { CostModel } from '../../engine/workload/costs';
import { parseWorkload } from '../../engine/workload/parse';
import { planWorkload } from '../../engine/workload/plan';
import { calibrate } from '../../main/go/calibrate';
import { playOnGo } from '../../main/go/measure';
import { findGo, withPlayer } from '../../main/go/toolchain';

/** The scheduler's model was developed on the first set, and the width of a range on the second. The last was recorded once, afterwards. */
export const LATENCY_SETS = ['fitted', 'second', 'unseen'] as const;
export type LatencySet = (typeof LATENCY_SETS)[number];
export const LOGGED_GOGC = 100;
const GOGCS = [25, 50, LOGGED_GOGC, 200, 800];
const REPEATS = 3;

export interface LatencyRecording {
  go: string;
  /** As calibrated on the machine that served them. */
  costs: CostModel;
  runs: { workload: string; gogc: number; repeats: Percentiles[] }[];
}

export function latencyFile(set: LatencySet, name: string): string {
  return join('bench/latency', set, name);
}

export function medianRepeat<Item>(repeats: Item[], p99: (repeat: Item) => number): Item {
  const middle = percentile(repeats.map(p99), 0.5);
  return repeats.find((repeat) => p99(repeat) === middle) ?? repeats[0];
}

export async function recordLatency(set: LatencySet): Promise<void> {
  const names = readdirSync(latencyFile(set, '')).flatMap((file) => /^(.*)\.yaml$/.exec(file)?.[1] ?? []);
  const { go, costs } = await calibrate();
  const trials = names.flatMap((workload) => GOGCS.map((gogc) => ({ workload, gogc, runs: [] as Run[] })));
  const build = { toolchain: await findGo(), collector: 'go1.26', globalsBytes: 0 } as const;
  await withPlayer(build, undefined, async (player) => {
    // Repeats are far apart in time, so that their spread includes the machine's moods.
    for (let repeat = 0; repeat < REPEATS; repeat++)
      for (const { workload, gogc, runs } of trials) {
        const plan = planWorkload(parseWorkload(readFileSync(latencyFile(set, `${workload}.yaml`), 'utf8')));
        runs.push(await playOnGo(player, plan, settingsFor(plan.workload, { gogc })));
        console.error(workload, gogc, runs[repeat].summary.p99LatencySeconds);
      }
  });
  for (const { workload, runs } of trials.filter(({ gogc }) => gogc === LOGGED_GOGC)) {
    const { cycles } = medianRepeat(runs, ({ summary }) => summary.p99LatencySeconds ?? 0);
    writeFileSync(latencyFile(set, `${workload}.log`), gctraceText(cycles));
  }
  const recording: LatencyRecording = {
    go,
    costs,
    runs: trials.map(({ runs, ...trial }) => ({
      ...trial,
      repeats: runs.flatMap(({ summary }) => summary.latency ?? []),
    })),
  };
  const rounded = (_: string, value: unknown): unknown =>
    typeof value === 'number' ? Number(value.toPrecision(4)) : value;
  writeFileSync(latencyFile(set, 'on-go.json'), `${JSON.stringify(recording, rounded)}\n`);
}
