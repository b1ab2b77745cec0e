import { parseDocument } from 'yaml';
import { goBytes } from '../base/format';
import { withoutPackaging } from '../base/text';
import type { Bytes } from '../base/units';
import { LIKELIEST } from '../run/candidate';
import type { Outlook } from '../run/outlook';
import type { Run } from '../run/run';
import type { Settings } from '../run/settings';
import type { Subject } from '../run/subject';
import { runName, settingsFor, type SimulateOptions, simulatePlan } from '../simulate/simulate';
import { parseWorkload } from '../workload/parse';
import { type Plan, planWorkload } from '../workload/plan';
import { knownSummary, outlookOf } from './outlook';
import { Program } from './program';
import { predictRun } from './predict-run';

/** A slider or a sweep sends the same text again and again, and reading it can cost more than playing it. */
let latest: { text: string; plan: Plan } | null = null;

export function planOf({ workload: text, name }: Subject): Plan {
  if (latest?.text !== text) latest = { text, plan: planWorkload(parseWorkload(text, name)) };
  return latest.plan;
}

let latestProgram: { basis: string; program: Program } | null = null;

export function programOf(subject: Subject): Program {
  const [plan, basis] = [planOf(subject), JSON.stringify(subject.basis)];
  if (latestProgram?.program.plan !== plan || latestProgram.basis !== basis)
    latestProgram = { basis, program: new Program(plan, subject.basis) };
  return latestProgram.program;
}

export function todaysSettings(subject: Subject): Settings {
  const recorded = subject.basis?.recorded;
  return settingsFor(planOf(subject).workload, {
    ...(recorded && {
      collector: recorded.collector,
      gcstoptheworld: recorded.gcstoptheworld,
      cpuQuota: recorded.cpuQuota,
      policy: recorded.policy,
    }),
    ...subject.settings,
  });
}

/** The container goes into the workload's text, so that a point or a report of the sweep has it too. */
export function inContainer(subject: Subject, bytes: Bytes): Subject {
  // This reports a broken text, with its place.
  planOf(subject);
  const document = parseDocument(withoutPackaging(subject.workload));
  document.set('containerMemory', goBytes(Math.round(bytes)));
  return { ...subject, workload: document.toString({ lineWidth: 0 }) };
}

/** Advice for one container must not be shown dying in another, which the workload happens to name. */
export function movedTo(subject: Subject, bytes: Bytes | undefined): Subject {
  const own = planOf(subject).workload.containerMemory;
  return own && bytes && own !== bytes ? inContainer(subject, bytes) : subject;
}

/** A simulated run, or a predicted one if the workload was fitted to a log. */
export function playSubject(subject: Subject, options: SimulateOptions = {}): Run {
  const plan = planOf(subject);
  const chosen = { ...options, settings: todaysSettings(subject) };
  const run = subject.basis
    ? predictRun(programOf(subject), subject.basis, chosen.settings, options)
    : simulatePlan(plan, chosen);
  return { ...run, name: runName(plan.workload, subject.name), workload: subject.workload };
}

export type Sketch = Run & { outlook?: Outlook };

/** The heap and the totals that `playSubject` gives on the flow engine, without latency or ranges, which take most of its time. */
export function sketchSubject(subject: Subject, maxCycles: number): Sketch {
  const options = { engine: 'flow', settings: todaysSettings(subject), latency: false, maxCycles } as const;
  if (!subject.basis) return simulatePlan(planOf(subject), options);
  const program = programOf(subject);
  const run = program.play(options.settings, options);
  const outlook = outlookOf(program, options.settings, [LIKELIEST]);
  return { ...run, kind: 'predicted', summary: knownSummary(subject.basis, run.summary), outlook };
}
