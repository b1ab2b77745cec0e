import { LIMITS } from '../../engine/limits';
import { type Fit, fitWorkload } from '../../engine/predict/fit';
import { type PackedRun, packRun, unpackRun } from '../../engine/run/pack';
import { check, type Verdict } from '../../engine/scenario/checker';
import { parseScenario } from '../../engine/scenario/parse';
import { rulesFor } from '../../engine/scenario/rules';
import type { Settings } from '../../engine/settings';
import { planOf, playSubject, todaysSettings } from '../../engine/tune/play-subject';
import { type Advice, recommend } from '../../engine/tune/recommend';
import { type Point, pointAt, type Subject } from '../../engine/tune/subject';
import type { Share } from '../../engine/units';
import type { NamedBytes, Params } from '../../preload/api';
import { renderReport, type ReportRequest } from '../report';
import type { Input } from './input';
import { type Imported, readImport, readProfile } from './reading';

export type Report = (done: Share | null) => void;
export type FitRequest = Omit<Params<'fit'>, 'runId' | 'profile'> & { run: PackedRun; profile?: Input };

/** A preview past this would not feel like one. The run itself may still be made. */
const PREVIEW_CYCLES = LIMITS.cycles / 4;

/** The work that keeps a processor busy. It runs on worker threads, so that no window waits. */
export const TASKS = {
  preview: ({ subject }: Params<'preview'>): PackedRun =>
    packRun(playSubject(subject, { engine: 'flow', maxCycles: PREVIEW_CYCLES })),
  simulate: ({ subject, engine, seed }: Params<'simulate'>, onProgress: Report): PackedRun =>
    packRun(playSubject(subject, { engine, seed, onProgress })),
  today: (subject: Subject): Point => pointAt(planOf(subject), todaysSettings(subject)),
  points: ({ subject, grid }: { subject: Subject; grid: Settings[] }): Point[] =>
    grid.map((settings) => pointAt(planOf(subject), settings)),
  read: (input: Input, onProgress: Report): Promise<Imported> => readImport(input, onProgress),
  fit: async ({ run, profile, ...options }: FitRequest): Promise<Fit> =>
    fitWorkload(unpackRun(run), { ...options, profile: profile && (await readProfile(profile)) }),
  tune: ({ subject, budget }: Params<'tune'>): Advice => recommend(subject, budget),
  check: ({ name, scenario, rules, maxStates }: Params<'check'>, onProgress: Report): Verdict =>
    check(parseScenario(scenario, name), rulesFor(rules), maxStates, onProgress),
  report: (request: ReportRequest): NamedBytes => renderReport(request),
};

export type TaskName = keyof typeof TASKS;
export type TaskParams<Name extends TaskName> = Parameters<(typeof TASKS)[Name]>[0];
export type TaskResult<Name extends TaskName> = Awaited<ReturnType<(typeof TASKS)[Name]>>;

const PROGRESS_INTERVAL_MS = 100;

export async function runTask<Name extends TaskName>(
  name: Name,
  params: TaskParams<Name>,
  onProgress: Report,
): Promise<TaskResult<Name>> {
  let last = performance.now();
  const throttled: Report = (done) => {
    if (performance.now() - last < PROGRESS_INTERVAL_MS) return;
    last = performance.now();
    onProgress(done);
  };
  const task = TASKS[name] as (params: TaskParams<Name>, onProgress: Report) => TaskResult<Name>;
  return task(params, throttled);
}
