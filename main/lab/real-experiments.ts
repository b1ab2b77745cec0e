// Experiments on the installed Go, and on the user's own command.
import { basename } from 'node:path';
import { shuffler } from 'd3-array';
import { ignoresGogc } from '../../engine/advise/verified';
import { InputError } from '../../engine/base/errors';
import { formatBytes, formatSeconds, listed } from '../../engine/base/format';
import { sumOf } from '../../engine/base/maths';
import { Random } from '../../engine/base/random';
import type { Seconds } from '../../engine/base/units';
import { DesignError, planExperiment, subjectOfArm } from '../../engine/experiment/arms';
import { sawNoCycle } from '../../engine/experiment/judge';
import { planOf } from '../../engine/predict/play-subject';
import { type Arm, type Command, type Design, type Experiment, runCounts } from '../../engine/run/experiment';
import type { Summary } from '../../engine/run/figures';
import { type PackedRun, packRun } from '../../engine/run/pack';
import { definedSettings, resolveSettings } from '../../engine/run/settings';
import type { Subject } from '../../engine/run/subject';
import type { Results } from '../../preload/api';
import { collectorOn, findProgram, memoryToSpare, procsWarnings } from '../go/host';
import { checkMemory, checkPlayable, playSubjectOnGo } from '../go/measure';
import { NO_CYCLE_CAUSES, record } from '../go/record';
import { findGo, type PlayerBuild, withPlayers } from '../go/toolchain';
import type { Job } from '../system/job';
import { Cancelled } from './failure';
import { curvesOf } from './model-experiments';
import { type Keeper, makeTrials, type Player, roundOf } from './trials';
import type { Runner } from './workers';

type Planned = Results['planExperiment'];

/** With the standard library in Go's cache. The first build for a GOEXPERIMENT takes some tens of seconds more. */
const BUILD_SECONDS: Seconds = 2;

function machineCaveats({ arms }: Experiment): string[] {
  return procsWarnings(arms.map(({ settings }) => settings.gomaxprocs)).map((warning) => `${warning}.`);
}

function addCaveat({ caveats }: Experiment, caveat: string): void {
  if (!caveats.includes(caveat)) caveats.push(caveat);
}

async function modelOf(
  subject: Subject,
  { seed }: Design,
  runner: Runner,
  { signal }: Job,
): Promise<Summary> {
  return (await runner.run('simulate', { subject, engine: 'flow', seed }, { signal })).summary;
}

/** Checks every arm against this Go and this machine, and has the model play it, which also tells how long it takes. */
export async function planOnGo(given: Design, runner: Runner, job: Job): Promise<Planned> {
  const toolchain = await findGo();
  const [installed] = toolchain.collectors.keys();
  const subjects = given.subjects.map((own) => ({
    ...own,
    settings: { collector: installed, ...own.settings },
  }));
  const experiment = { ...planExperiment({ ...given, subjects }), design: given };
  const about = async <Result>({ label }: Arm, check: () => Result | Promise<Result>): Promise<Result> => {
    try {
      return await check();
    } catch (error) {
      throw error instanceof InputError
        ? new DesignError(['on'], `the arm ${label} cannot run on Go here: ${error.message}`)
        : error;
    }
  };
  for (const arm of experiment.arms)
    await about(arm, () => checkPlayable(toolchain, resolveSettings(arm.settings)));
  const lengths = await Promise.all(
    experiment.arms.map((arm) =>
      about(arm, async () => {
        const subject = subjectOfArm(given, arm);
        arm.model = await modelOf(subject, given, runner, job);
        checkMemory(arm.model);
        const [first] = planOf(subject).workload.phases;
        return (arm.model.wallSeconds ?? 0) + (first.warmUp ? first.duration : 0);
      }),
    ),
  );
  experiment.caveats.push(...machineCaveats(experiment));
  const builds = new Set(
    experiment.arms.map(({ workload, settings }) => `${workload} ${settings.collector} ${settings.policy}`),
  );
  return { experiment, seconds: given.repeats * sumOf(lengths, Number) + builds.size * BUILD_SECONDS };
}

/** Without the command it tells all that can be told before one is named. */
export async function planOnCommand(design: Design, command?: Command): Promise<Planned> {
  const program = command?.words[0];
  const experiment = planExperiment(design, program && basename(program));
  experiment.caveats.push(...machineCaveats(experiment));
  if (!command || !program) return { experiment, seconds: null };
  if (!(await findProgram(program))) throw new InputError(`${program}: there is no such program`);
  if (/^go(\.exe)?$/.test(basename(program)))
    experiment.caveats.push(
      'The go command and its compiler run under these settings too, and count in the time and the RSS. Build the program first, with `go build` or `go test -c`, and name that.',
    );
  const seconds = command.durationSeconds ? command.durationSeconds * runCounts(experiment).planned : null;
  return { experiment: { ...experiment, command }, seconds };
}

/** One run at a time, and each round in a new order, so that a slow minute touches every arm alike. */
async function inShuffledRounds(
  experiment: Experiment,
  play: Player['play'],
  keep: Keeper,
  job: Job,
): Promise<void> {
  const { design, arms } = experiment;
  const random = new Random(design.seed);
  const shuffle = shuffler(() => random.next());
  const start = performance.now();
  const announced: Player['play'] = (slot, own) => {
    const { finished, planned } = runCounts(experiment);
    const left = (((performance.now() - start) / 1000) * (planned - finished)) / finished;
    const outlook = finished > 0 ? `, about ${formatSeconds(Math.ceil(left))} left` : '';
    job.onProgress?.({
      done: finished / planned,
      step: `Run ${finished + 1} of ${planned}: ${arms[slot.arm].label}${outlook}`,
    });
    return play(slot, own);
  };
  for (let repeat = 0; repeat < design.repeats; repeat++) {
    await makeTrials(
      experiment,
      shuffle(roundOf(experiment, repeat)),
      { lanes: 1, play: announced },
      keep,
      job,
    );
    if (arms.every(({ runs }) => runs.every(({ outcome }) => outcome === 'failed'))) break;
  }
}

export async function runOnGo(experiment: Experiment, runner: Runner, keep: Keeper, job: Job): Promise<void> {
  const { design, arms } = experiment;
  const toolchain = await findGo();
  const subjects = arms.map((arm) => subjectOfArm(design, arm));
  const builds = arms.map(({ settings }, index): PlayerBuild => ({
    toolchain,
    collector: resolveSettings(settings).collector,
    globalsBytes: planOf(subjects[index]).workload.globals,
    policy: resolveSettings(settings).policy,
  }));
  job.onProgress?.({ done: 0, step: 'Building the player' });
  experiment.curves = await curvesOf(arms, (arm) => subjectOfArm(design, arm), runner, job);
  await withPlayers(builds, job.signal, (players) =>
    inShuffledRounds(
      experiment,
      async ({ arm }, own) => {
        const run = await playSubjectOnGo(players[arm], subjects[arm], own);
        if (run.notes)
          addCaveat(
            experiment,
            'This machine woke the client late, and delays the server likewise, so much of the measured p99 is its own.',
          );
        return { run: packRun(run) };
      },
      keep,
      job,
    ),
  );
}

const MAX_CAUSE_CHARS = 200;

async function playCommand(
  { words, durationSeconds }: Command,
  arm: Arm,
  maxRssBytes: number,
  { signal }: Job,
): Promise<{ run: PackedRun; processes: number; cause?: string }> {
  let lastLine = '';
  const { runs, seconds, crashLine } = await record(
    { command: words, settings: definedSettings(arm.settings) },
    { signal, onProgress: ({ output }) => (lastLine = output?.trim().split('\n').at(-1) || lastLine) },
    { guard: { durationSeconds, maxRssBytes } },
  );
  if (signal?.aborted) throw new Cancelled();
  // A log ends at its last cycle, and the program goes on after that.
  const [{ summary, settings, notes, death }] = runs;
  const gcCpuShare =
    settings.gomaxprocs && Math.min(1, (summary.gcCpuSeconds ?? 0) / (seconds * settings.gomaxprocs));
  const run = packRun({ ...runs[0], summary: { ...summary, wallSeconds: seconds, gcCpuShare } });
  const ending = `${notes[0]?.toLowerCase()}${notes.slice(1, -1)}`;
  const quoted = (crashLine ?? lastLine).slice(0, MAX_CAUSE_CHARS);
  const printed = quoted && `, and ${crashLine ? 'printed' : 'last printed'} "${quoted}"`;
  const cause = death === 'failed' ? `it ${ending}${printed}` : undefined;
  return { run, processes: runs.length, cause };
}

/** The model's answer is that of a workload fitted to one run of the baseline. */
async function modelCommand(experiment: Experiment, run: PackedRun, runner: Runner, job: Job): Promise<void> {
  const { design, arms } = experiment;
  const collector = run.host ? collectorOn(run.host) : undefined;
  try {
    const { subject } = await runner.run('fit', { run, recorded: { collector } }, { signal: job.signal });
    // The fit has the baseline's GOGC and limit, and an arm that sets none has Go's own.
    const { gogc, gomemlimit } = arms[design.baseline].settings;
    const defaults = {
      ...(gogc !== null && { gogc: 100 }),
      ...(gomemlimit !== null && { gomemlimit: 'off' as const }),
    };
    const subjectOf = ({ settings }: Arm): Subject =>
      subjectOfArm(
        { ...design, subjects: [subject] },
        { workload: 0, settings: { ...settings, ...defaults, ...definedSettings(settings) } },
      );
    for (const arm of arms) arm.model = await modelOf(subjectOf(arm), design, runner, job);
    experiment.curves = await curvesOf(arms, subjectOf, runner, job);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    addCaveat(experiment, `The model has no answer to set beside this one: ${error.message}.`);
  }
}

export async function runOnCommand(
  experiment: Experiment,
  command: Command,
  runner: Runner,
  keep: Keeper,
  job: Job,
): Promise<void> {
  const { design, arms } = experiment;
  const name = basename(command.words[0]);
  const maxRssBytes = design.containerBytes ?? memoryToSpare();
  const firsts = new Map<Arm, PackedRun>();
  const play: Player['play'] = async (slot, own) => {
    const { run, processes, cause } = await playCommand(command, arms[slot.arm], maxRssBytes, own);
    if (processes > 1)
      addCaveat(
        experiment,
        `${name} ran several Go processes. The GC figures are those of the one that allocated most.`,
      );
    if (run.death === 'out-of-memory')
      addCaveat(
        experiment,
        `A run was ended once its RSS passed ${formatBytes(maxRssBytes)}, unless Go ran out first.`,
      );
    if (!run.death && !firsts.has(arms[slot.arm])) firsts.set(arms[slot.arm], run);
    return { run, cause };
  };
  await inShuffledRounds(experiment, play, keep, job);

  if (firsts.size > 0 && sawNoCycle(experiment))
    return addCaveat(
      experiment,
      `${name} printed no GC cycle, so its GC figures are unknown: ${NO_CYCLE_CAUSES}.`,
    );
  const baseline = firsts.get(arms[design.baseline]);
  if (!baseline || job.signal?.aborted) return;
  const deaf = [...firsts].filter(([, run]) => ignoresGogc(run, baseline)).map(([{ label }]) => label);
  if (deaf.length > 0)
    addCaveat(
      experiment,
      `${name} took no notice of ${listed(deaf)}. It calls debug.SetGCPercent, or a script sets its environment.`,
    );
  await modelCommand(experiment, baseline, runner, job);
}
