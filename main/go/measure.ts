import { totalmem } from 'node:os';
import { InputError } from '../../engine/base/errors';
import { formatBytes, formatSeconds } from '../../engine/base/format';
import { firstIndex, maxOf } from '../../engine/base/maths';
import { runFromLog } from '../../engine/evidence/gctrace/log-run';
import { beyondRealGo, workloadName } from '../../engine/experiment/arms';
import { findingsOf } from '../../engine/findings';
import { chosenPolicy, movesGogc } from '../../engine/policy';
import { planOf, todaysSettings } from '../../engine/predict/play-subject';
import { goText } from '../../engine/present/compare';
import { type Cycle, endSeconds } from '../../engine/run/cycle';
import { latencyFigures, type Summary } from '../../engine/run/figures';
import { Histogram } from '../../engine/run/histogram';
import type { Percentiles } from '../../engine/run/latency';
import type { Run } from '../../engine/run/run';
import type { Settings } from '../../engine/run/settings';
import type { Subject } from '../../engine/run/subject';
import { type Plan, throughputOf } from '../../engine/workload/plan';
import type { Job } from '../system/job';
import { hostOf, memoryToSpare, procsWarnings } from './host';
import { playerPlan } from './player-plan';
import { type PlayerReport, runPlayer } from './player-process';
import { meanRssOf } from './resident';
import { experimentFor, findGo, type Toolchain, withPlayer } from './toolchain';

export interface Measurement {
  measured: Run;
  simulated: Run;
  warnings: string[];
}

/** From this share of p99 on, the machine's own delays spoil a comparison of latency. */
const NOISY_SHARE = 0.1;

function machineDelayNote(percentiles: Percentiles | null, lateCounts: number[]): string {
  const late = new Histogram(Float64Array.from(lateCounts)).percentiles?.p99Seconds ?? 0;
  return percentiles && late > percentiles.p99Seconds * NOISY_SHARE
    ? `This machine woke the client ${formatSeconds(late)} late at p99. It delays the server likewise, and the model has no such delays, so expect the measured tail to be longer.`
    : '';
}

function gogcOf({ n }: Cycle, { gogcs }: PlayerReport): number | null {
  const changes = gogcs ?? [];
  const gogc = changes[firstIndex(changes.length, (index) => changes[index][0] >= n) - 1]?.[1];
  return gogc >= 0 ? gogc : null;
}

export async function playOnGo(
  player: string,
  plan: Plan,
  settings: Settings,
  job: Job = {},
  flatOut = false,
): Promise<Run> {
  const { report, log, sampler } = await runPlayer(
    player,
    playerPlan(plan, settings, flatOut),
    settings,
    job,
  );

  // The clock starts again when a warm-up ends.
  const all = log.runsSoFar('').at(0)?.cycles ?? [];
  const lastOfWarmUp = all[report.warmUpCycles - 1] as Cycle | undefined;
  const origin = lastOfWarmUp ? endSeconds(lastOfWarmUp) : 0;
  const isGogcMoved = movesGogc(settings.policy);
  const cycles = all.slice(report.warmUpCycles).map((cycle) => ({
    ...cycle,
    startSeconds: Math.max(0, (cycle.startSeconds ?? 0) - origin),
    gogc: isGogcMoved ? gogcOf(cycle, report) : null,
  }));
  const resident = sampler.samples
    .map((sample) => ({ ...sample, seconds: sample.seconds - origin }))
    .filter(({ seconds }) => seconds >= 0);
  const run = runFromLog(cycles, 'go1.18', '', settings.gcstoptheworld > 0);
  const { counts = [], late = [], slowest = [] } = report.latencies ?? {};
  const { percentiles, curve } = new Histogram(Float64Array.from(counts));
  const summary = {
    ...run.summary,
    ...latencyFigures(percentiles),
    wallSeconds: Math.max(report.wallSeconds, cycles.length > 0 ? endSeconds(cycles[cycles.length - 1]) : 0),
    allocatedBytes: report.allocatedBytes,
    peakHeapBytes: Math.max(run.summary.peakHeapBytes ?? 0, report.peakHeapBytes),
    peakMemoryBytes: report.peakMemoryBytes,
    peakRssBytes: origin > 0 ? maxOf(resident, ({ rssBytes }) => rssBytes) || null : sampler.peakBytes,
    meanRssBytes: meanRssOf(resident),
    throughput: flatOut || report.outOfMemory ? null : throughputOf(plan, settings, report.wallSeconds),
    gcCpuShare: Math.min(1, (run.summary.gcCpuSeconds ?? 0) / (report.wallSeconds * settings.gomaxprocs)),
    outOfMemoryAtSeconds: report.outOfMemory ? report.wallSeconds : null,
  };
  return {
    ...run,
    kind: 'recorded',
    settings,
    summary,
    resident,
    notes: machineDelayNote(percentiles, late),
    latency: percentiles && {
      curve,
      slowest: slowest.filter(({ seconds }) => seconds > 0),
      split: null,
      timeline: null,
    },
    findings: findingsOf({ settings, summary, cycles }),
  };
}

export function checkPlayable(toolchain: Toolchain, settings: Settings): void {
  experimentFor(toolchain, settings.collector);
  const leastMinor = chosenPolicy(settings.policy)?.go.leastMinor ?? 0;
  if (toolchain.minor < leastMinor)
    throw new InputError(
      `the policy ${settings.policy} needs Go 1.${leastMinor}, and this is ${toolchain.version}`,
    );
  const refusal = beyondRealGo(settings);
  if (refusal) throw new InputError(refusal);
}

export function checkMemory({ peakRssBytes }: Summary): void {
  if ((peakRssBytes ?? 0) > memoryToSpare())
    throw new InputError(
      `this workload needs about ${formatBytes(peakRssBytes)}, and the machine has ${formatBytes(totalmem())}; scale it down, or set a GOMEMLIMIT`,
    );
}

/** The run has its name, its workload, and the Go that the player turned out to be built with. */
export async function playSubjectOnGo(player: string, subject: Subject, job: Job): Promise<Run> {
  const [plan, settings] = [planOf(subject), todaysSettings(subject)];
  const run = await playOnGo(player, plan, settings, job);
  return { ...run, name: workloadName(subject), workload: subject.workload, host: await hostOf(player) };
}

/** Plays a workload on the installed Go, and simulates it under the same settings. */
export async function measure(
  subject: Subject,
  simulate: (subject: Subject) => Promise<Run>,
  job: Job = {},
): Promise<Measurement> {
  const { globals } = planOf(subject).workload;
  const toolchain = await findGo();
  const [installed] = toolchain.collectors.keys();
  const settings = todaysSettings({ ...subject, settings: { collector: installed, ...subject.settings } });
  checkPlayable(toolchain, settings);
  const simulated = await simulate({ ...subject, settings });
  checkMemory(simulated.summary);
  const warnings = procsWarnings([settings.gomaxprocs]);
  const build = { toolchain, collector: settings.collector, globalsBytes: globals, policy: settings.policy };
  const run = await withPlayer(build, job.signal, (player) =>
    playSubjectOnGo(player, { ...subject, settings }, job),
  );
  if (run.notes) warnings.push(run.notes);
  const notes = [`Played on ${run.host ? goText(run.host) : toolchain.version}.`, ...warnings].join(' ');
  return { measured: { ...run, notes }, simulated, warnings };
}
