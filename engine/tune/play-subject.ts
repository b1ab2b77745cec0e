import type { CollectorId } from '../collector/modes';
import { listed } from '../format';
import { predictWorkload } from '../predict/predict';
import type { Run } from '../run/run';
import { DEFAULT_SETTINGS, type Settings, settingTexts, unsupportedSetting } from '../settings';
import { runName, settingsFor, simulatePlan, type SimulateOptions } from '../simulate/simulate';
import { parseWorkload } from '../workload/parse';
import { type Plan, planWorkload } from '../workload/plan';
import type { Subject } from './subject';

const OPTIONAL_SETTINGS = ['gomemlimit', 'gcstoptheworld', 'hybridBarrier', 'softGoal'] as const;

/** A slider or a sweep sends the same text again and again, and reading it can cost more than playing it. */
let latest: { text: string; plan: Plan } | null = null;

export function planOf({ workload: text, name }: Subject): Plan {
  if (latest?.text !== text) latest = { text, plan: planWorkload(parseWorkload(text, name)) };
  return latest.plan;
}

export function todaysSettings(subject: Subject): Settings {
  return settingsFor(planOf(subject).workload, {
    collector: subject.basis?.recorded.collector,
    ...subject.settings,
  });
}

/** The subject under each collector. A setting that one of them never had is dropped for that one, with a note. */
export function underCollectors(
  subject: Subject,
  collectors: CollectorId[],
): { subjects: Subject[]; note: string | null } {
  const today = todaysSettings(subject);
  const dropped = new Map<keyof Settings, CollectorId[]>();
  const subjects = collectors.map((collector) => {
    let settings = { ...today, collector };
    for (const key of OPTIONAL_SETTINGS) {
      if (!unsupportedSetting({ ...DEFAULT_SETTINGS, collector, [key]: today[key] })) continue;
      settings = { ...settings, [key]: DEFAULT_SETTINGS[key] };
      dropped.set(key, [...(dropped.get(key) ?? []), collector]);
    }
    return { ...subject, settings };
  });
  const labelOf = (key: keyof Settings): string =>
    settingTexts(today).find((text) => text.key === key)?.label ?? key;
  const notes = [...dropped].map(
    ([key, lacking]) => `${listed(lacking)} never had ${labelOf(key)}, and so ran without it.`,
  );
  return { subjects, note: notes.join(' ') || null };
}

/** A simulated run, or a predicted one if the workload was fitted to a log. */
export function playSubject(subject: Subject, options: SimulateOptions = {}): Run {
  const plan = planOf(subject);
  const chosen = { ...options, settings: todaysSettings(subject) };
  const run = subject.basis
    ? predictWorkload(plan.workload, subject.basis, chosen)
    : simulatePlan(plan, chosen);
  return { ...run, name: runName(plan.workload, subject.name), workload: subject.workload };
}
