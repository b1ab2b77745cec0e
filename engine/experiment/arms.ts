// From a design to its arms.
import { InputError } from '../base/errors';
import { formatCount, listed, plural } from '../base/format';
import { LIMITS } from '../base/limits';
import { keysOf, recordOf } from '../base/records';
import { inContainer, planOf, todaysSettings } from '../predict/play-subject';
import { combinationCount, combinationsOf } from '../run/axes';
import type { Arm, Design, Experiment } from '../run/experiment';
import { ENGINE_VERSION } from '../run/run';
import {
  DEFAULT_SETTINGS,
  definedSettings,
  describeBy,
  differingKeys,
  type KnownSettings,
  type SettingKey,
  settingOf,
  type Settings,
  UNKNOWN_SETTINGS,
  withoutUnsupported,
} from '../run/settings';
import type { Subject } from '../run/subject';
import { runName } from '../simulate/simulate';

/** A fault in a design, with the key of its file that holds it. */
export class DesignError extends InputError {
  constructor(
    readonly path: PropertyKey[],
    message: string,
  ) {
    super(message);
  }
}

/** The settings of one arm that the design itself gives. */
export interface Variant {
  chosen: Partial<Settings>;
  path: PropertyKey[];
}

/** With nothing varied and nothing listed, each workload runs as it is. */
export function variantsOf({ vary, arms, subjects, repeats, on }: Design): Variant[] {
  const hasGrid = keysOf(vary).length > 0 || arms.length === 0;
  const count =
    ((hasGrid ? combinationCount(vary) : 0) + arms.length) * (on === 'command' ? 1 : subjects.length);
  if (count * repeats > LIMITS.experimentRuns)
    throw new DesignError(
      [hasGrid ? 'vary' : 'arms'],
      `${plural(count, 'arm')} with ${plural(repeats, 'repeat')} are ${formatCount(count * repeats)} runs, and the limit is ${formatCount(LIMITS.experimentRuns)}; try fewer values, or a sweep`,
    );
  return [
    ...(hasGrid ? combinationsOf(vary, {}).map((chosen) => ({ chosen, path: ['vary'] })) : []),
    ...arms.map((chosen, index) => ({ chosen, path: ['arms', index] })),
  ];
}

export function workloadName(subject: Subject): string {
  return runName(planOf(subject).workload, subject.name);
}

/** What an arm of a workload plays. */
export function subjectOfArm(
  design: Design,
  { workload, settings }: Pick<Arm, 'workload' | 'settings'>,
): Subject {
  const subject = { ...design.subjects[workload ?? 0], settings: definedSettings(settings) };
  return design.containerBytes ? inContainer(subject, design.containerBytes) : subject;
}

function impossible({ chosen, path }: Variant, cause: string): DesignError {
  const name = describeBy({ ...UNKNOWN_SETTINGS, ...chosen }, keysOf(chosen));
  return new DesignError(path, `${name ? `the arm ${name}` : 'an arm'} cannot run: ${cause}`);
}

type Resolved = Pick<Arm, 'workload' | 'settings'> & { dropped: SettingKey[] };

/** A setting that the arm only inherits is dropped if its collector never had it. One that it names is refused. */
function onWorkload(design: Design, workload: number, variant: Variant): Resolved {
  const subject = design.subjects[workload];
  const wanted = { ...todaysSettings(subject), ...design.settings, ...variant.chosen };
  const dropped = withoutUnsupported(wanted).dropped.filter((key) => !(key in variant.chosen));
  const resets = recordOf(dropped, (key) => DEFAULT_SETTINGS[key]) as Partial<Settings>;
  try {
    const settings = { ...subject.settings, ...design.settings, ...resets, ...variant.chosen };
    return { workload, settings: todaysSettings({ ...subject, settings }), dropped };
  } catch (error) {
    throw error instanceof InputError ? impossible(variant, error.message) : error;
  }
}

/** Why no environment variable gives a program this setting, or null if one does. */
export function beyondEnvironment(settings: Partial<Settings>): string | null {
  const key = keysOf(settings).find(
    (each) => settingOf(each).isCode && settings[each] !== DEFAULT_SETTINGS[each],
  );
  return key
    ? `${settingOf(key).label} is part of a program's own code, so GC Lab cannot add it to a command`
    : null;
}

/** Why real Go cannot be run with these settings, or null if it can. */
export function beyondRealGo({
  hybridBarrier,
  cpuQuota = 'off',
  softGoal,
}: Partial<Settings>): string | null {
  if (hybridBarrier === 'designed') return 'real Go has only the hybrid barrier as shipped';
  if (softGoal) return 'real Go has no soft-goal switch';
  return cpuQuota === 'off'
    ? null
    : 'GC Lab cannot put real Go under a CPU quota; turn the quota off to measure';
}

function onCommand(design: Design, variant: Variant): Resolved {
  const chosen = { ...design.settings, ...variant.chosen };
  const refusal =
    (chosen.collector && 'a command has the collector that it was built with; leave "collector" out') ??
    beyondEnvironment(chosen) ??
    beyondRealGo(chosen);
  if (refusal) throw impossible(variant, refusal);
  return { workload: null, settings: { ...UNKNOWN_SETTINGS, ...chosen }, dropped: [] };
}

/** Two that would share a name are told apart by number. */
function numbered(names: string[]): string[] {
  return names.map((name, index) => {
    if (!name) return `arm ${index + 1}`;
    return names.indexOf(name) === names.lastIndexOf(name) ? name : `${name} (arm ${index + 1})`;
  });
}

/** A setting that an arm leaves to the command's environment differs from any that another arm sets. */
function keysThatDiffer(all: KnownSettings[]): SettingKey[] {
  const differing = differingKeys(all);
  return keysOf(UNKNOWN_SETTINGS).filter(
    (key) => differing.includes(key) || new Set(all.map((settings) => settings[key] === null)).size > 1,
  );
}

/** The settings that differ between the arms of any one workload. */
export function variedKeys(arms: Pick<Arm, 'workload' | 'settings'>[]): SettingKey[] {
  const workloads = [...new Set(arms.map(({ workload }) => workload))];
  const keys = workloads.flatMap((own) =>
    keysThatDiffer(arms.filter(({ workload }) => workload === own).map(({ settings }) => settings)),
  );
  return keysOf(UNKNOWN_SETTINGS).filter((key) => keys.includes(key));
}

function labelsOf(resolved: Resolved[], names: string[]): string[] {
  const keys = variedKeys(resolved);
  return numbered(
    resolved.map(({ workload, settings }) => {
      const own = describeBy(settings, keys) || (keys.length > 0 ? 'as it is' : '');
      return [names.length > 1 ? names[workload ?? 0] : '', own].filter(Boolean).join(': ');
    }),
  );
}

function caveatsOf(resolved: Resolved[], { subjects, vary, arms, on }: Design): string[] {
  const dropped = [...new Set(resolved.flatMap((arm) => arm.dropped))].map((key) => {
    const lacking = resolved.flatMap((arm) => (arm.dropped.includes(key) && arm.settings.collector) || []);
    return `${listed([...new Set(lacking)])} never had ${settingOf(key).label}, and so ran without it.`;
  });
  if (on === 'command')
    return subjects.length > 0 ? [`The command runs in place of ${listed(subjects.map(workloadName))}.`] : [];
  const forces = vary.forceGcEvery !== undefined || arms.some((arm) => 'forceGcEvery' in arm);
  const callers = subjects.filter(
    (subject) => forces && planOf(subject).workload.phases.some(({ forceGcEvery }) => forceGcEvery),
  );
  return [
    ...dropped,
    ...callers.map(
      (subject) => `${workloadName(subject)} calls runtime.GC() itself, and does so in every arm.`,
    ),
  ];
}

const NOUNS: Partial<Record<SettingKey, string>> = {
  collector: 'the collector',
  ballast: 'a ballast',
  cpuQuota: 'the CPU quota',
  forceGcEvery: 'forcing cycles',
  policy: 'a policy',
};

function questionOf(keys: SettingKey[], names: string[]): string {
  const nouns = keys.map((key) => NOUNS[key] ?? settingOf(key).label);
  if (nouns.length > 0)
    return `What ${nouns.length > 1 ? 'do' : 'does'} ${listed(nouns)} change for ${listed(names)}?`;
  return names.length > 1
    ? `How do ${listed(names)} compare?`
    : `How much do equal runs of ${names[0]} differ?`;
}

/** The experiment before any run. Throws a DesignError if an arm cannot be. `program` names a command's. */
export function planExperiment(design: Design, program = 'the command'): Experiment {
  const { subjects, on } = design;
  if (subjects.length === 0 && on !== 'command')
    throw new DesignError(['workload'], 'name a preset or a file, or give a command after --');
  const variants = variantsOf(design);
  const resolved =
    on === 'command'
      ? variants.map((variant) => onCommand(design, variant))
      : subjects.flatMap((_, workload) => variants.map((variant) => onWorkload(design, workload, variant)));
  if (resolved.length < 2)
    throw new DesignError(
      [design.arms.length > 0 ? 'arms' : 'vary'],
      'an experiment needs two arms or more; vary a setting, as in "gogc: [100, 400]"',
    );
  // Workloads are held against one another only if nothing else differs.
  const perBaseline = variants.length > 1 ? variants.length : resolved.length;
  if (design.baseline >= perBaseline)
    throw new DesignError(['baseline'], `it must be the number of an arm, from 1 to ${perBaseline}`);
  const names = on === 'command' ? [program] : subjects.map(workloadName);
  const labels = labelsOf(resolved, names);
  return {
    id: null,
    kind: 'experiment',
    name: design.name || listed(names),
    notes: '',
    createdAt: null,
    question: design.question || questionOf(variedKeys(resolved), names),
    design,
    command: null,
    engineVersion: ENGINE_VERSION,
    arms: resolved.map(({ workload, settings }, index) => ({
      label: labels[index],
      workload,
      baseline: index - (index % perBaseline) + design.baseline,
      settings,
      runs: [],
      model: null,
    })),
    curves: [],
    caveats: caveatsOf(resolved, design),
  };
}
