// Experiments on the model: stored, previewed, or a comparison of modes.
import { InputError } from '../../engine/base/errors';
import { planExperiment, subjectOfArm } from '../../engine/experiment/arms';
import { modesOf } from '../../engine/experiment/curves';
import { todaysSettings } from '../../engine/predict/play-subject';
import { basisWarnings } from '../../engine/predict/warnings';
import { checkComparable } from '../../engine/present/compare';
import { type Arm, type Curve, type Design, type Experiment, newDesign } from '../../engine/run/experiment';
import type { PackedRun } from '../../engine/run/pack';
import { resolveSettings } from '../../engine/run/settings';
import type { Subject } from '../../engine/run/subject';
import { MAX_SEED } from '../../engine/simulate/choices';
import type { Params } from '../../preload/api';
import type { Job } from '../system/job';
import { Cancelled } from './failure';
import { makeTrials, type Player, roundOf } from './trials';
import type { Runner } from './workers';

/** What the model must assume of each fitted workload, at the arms' settings. */
function fitCaveats(subjects: Subject[]): string[] {
  const warnings = subjects.flatMap(({ basis, settings }) =>
    basis ? basisWarnings(basis, resolveSettings(basis.recorded, settings)) : [],
  );
  return [...new Set(warnings.map(({ message }) => message))];
}

/** The plan, with one engine for all its arms, so that they differ in nothing else. */
export async function planOnModel(design: Design, runner: Runner, { signal }: Job): Promise<Experiment> {
  const planned = planExperiment({ ...design, on: 'model' });
  const subjects = planned.arms.map((arm) => subjectOfArm(design, arm));
  const firsts = subjects.filter(
    (_, index) => planned.arms[index].workload !== planned.arms[index - 1]?.workload,
  );
  const engines =
    design.engine === 'auto'
      ? await Promise.all(firsts.map((subject) => runner.run('autoEngine', subject, { signal })))
      : [design.engine];
  const engine = engines.includes('flow') || subjects.every(({ basis }) => basis) ? 'flow' : 'object';
  return {
    ...planned,
    design: { ...planned.design, engine },
    caveats: [...planned.caveats, ...fitCaveats(subjects)],
  };
}

/** Each repeat has a seed of its own, which all the arms share. */
export function modelPlayer({ design, arms }: Experiment, runner: Runner, isPreview = false): Player {
  return {
    lanes: runner.threads,
    async play({ arm, repeat }, job) {
      const asked = {
        subject: subjectOfArm(design, arms[arm]),
        seed: (design.seed + repeat) % (MAX_SEED + 1),
      };
      // Cancelling a task costs a thread's start, which is more than a preview's run has left.
      const run = isPreview
        ? runner.run('preview', asked)
        : runner.run('simulate', { ...asked, engine: design.engine }, job);
      return { run: await run };
    },
  };
}

export function curvesOf(
  arms: Arm[],
  subjectOf: (arm: Arm) => Subject,
  runner: Runner,
  job: Job = {},
): Promise<Curve[]> {
  return Promise.all(
    modesOf(arms).map(async ({ gogcs, ...mode }) => ({
      ...mode,
      points: await runner.run(
        'curve',
        { subject: subjectOf(arms[mode.arm]), gogcs },
        { signal: job.signal },
      ),
    })),
  );
}

/** On the flow engine, and a round at a time, so that there is soon something to show. */
export async function previewExperiment(design: Design, runner: Runner, job: Job): Promise<Experiment> {
  const experiment = await planOnModel({ ...design, engine: 'flow' }, runner, job);
  const player = modelPlayer(experiment, runner, true);
  const [first, ...rest] = Array.from({ length: design.repeats }, (_, repeat) => roundOf(experiment, repeat));
  await makeTrials(experiment, first, player, () => null, { signal: job.signal });
  if (job.signal?.aborted) throw new Cancelled();
  job.onProgress?.({ done: 1 / design.repeats, experiment });
  [experiment.curves] = await Promise.all([
    curvesOf(experiment.arms, (arm) => subjectOfArm(design, arm), runner),
    makeTrials(experiment, rest.flat(), player, () => null, { signal: job.signal }),
  ]);
  if (job.signal?.aborted) throw new Cancelled();
  return experiment;
}

/** A comparison of modes is an experiment with one factor, in which every other setting is today's. */
export function designOfModes({
  subject,
  collectors,
  name = '',
  ...rest
}: Params<'previewModes'> & Partial<Params<'compareModes'>>): Design {
  checkComparable(collectors.length);
  // Under a quota, a newer collector would otherwise choose its own.
  const settings = { ...subject.settings, gomaxprocs: todaysSettings(subject).gomaxprocs };
  return newDesign({
    name,
    subjects: [{ ...subject, settings: {} }],
    settings,
    vary: { collector: collectors },
    repeats: 1,
    ...rest,
  });
}

/** One run of each mode, all or none. */
export async function runModes(
  experiment: Experiment,
  player: Player,
  job: Job,
): Promise<{ runs: PackedRun[]; note: string | null }> {
  const runs: PackedRun[] = [];
  await makeTrials(
    experiment,
    roundOf(experiment, 0),
    player,
    (arm, { cause }, run) => {
      if (!run) throw new InputError(cause ?? '');
      runs[arm] = run;
      return null;
    },
    job,
  );
  if (job.signal?.aborted) throw new Cancelled();
  return { runs, note: planExperiment(experiment.design).caveats.join(' ') || null };
}
