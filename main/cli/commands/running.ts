import { setFlagsFromString } from 'node:v8';
import { InputError } from '../../../engine/base/errors';
import { gctraceText, printedCycles } from '../../../engine/evidence/gctrace/print';
import { shippedDesigns } from '../../../engine/experiment/shipped';
import { POLICY_IDS, POLICY_KINDS } from '../../../engine/policy';
import { predictionNotes } from '../../../engine/present/run-text';
import { SITE_COLUMNS, tabulate } from '../../../engine/present/tables';
import { COLLECTOR_IDS, MODES } from '../../../engine/run/modes';
import { isRun, unpacked, unpackRun } from '../../../engine/run/pack';
import type { Run } from '../../../engine/run/run';
import { DEFAULT_SETTINGS, type Settings } from '../../../engine/run/settings';
import { type Subject, subjectOf } from '../../../engine/run/subject';
import { idleLinesText, verdictText } from '../../../engine/scenario/checker';
import { parseScenario } from '../../../engine/scenario/parse';
import type { RuleChoice } from '../../../engine/scenario/rules';
import { SCENARIO_TEXTS } from '../../../engine/scenario/shipped';
import { DEFAULT_SEED, type EngineChoice } from '../../../engine/simulate/choices';
import { presets } from '../../../engine/workload/presets';
import { printed } from '../../report/json';
import { isSameFile, saveFile } from '../../system/files';
import { describe, paragraphs } from '../describe';
import { chosenSettings, type LogOptions, parseId } from '../options';
import { EXIT, type Session } from '../session';
import { figuresSubject, isId, logSubject, readNamedText, workloadSubject } from '../sources';
import { clearStatus, progressBar, tableText, warn } from '../terminal';

export interface EngineOptions {
  engine?: EngineChoice;
  seed?: number;
  name?: string;
}

async function simulateSubject({ lab }: Session, subject: Subject, options: EngineOptions): Promise<Run> {
  const { engine = 'auto', seed = DEFAULT_SEED, name } = options;
  const run = unpackRun(
    await lab.simulate({ subject, engine, seed, name }, { onProgress: progressBar('Simulating') }),
  );
  warn(...predictionNotes(run));
  return run;
}

/** With a flag that fills stdout the report is not there to read, so what must not be missed goes to stderr. */
function warnOfDisasters(run: Run): void {
  warn(
    ...run.findings
      .filter(({ kind }) => kind === 'lost-objects' || kind === 'out-of-memory')
      .map(({ message }) => message),
  );
}

export async function run(
  session: Session,
  source: string,
  options: Partial<Settings> & EngineOptions & { gctrace?: boolean },
): Promise<void> {
  const settings = chosenSettings(options);
  let result: Run;
  if (isId(source)) {
    const stored = session.lab.openRun(parseId(source));
    const subject = subjectOf(stored);
    if (!subject)
      throw new InputError(
        `run ${source} was measured, so it cannot be run again; use \`gclab predict ${source}\``,
      );
    const before = { engine: stored.engine ?? undefined, seed: stored.seed ?? undefined };
    result = await simulateSubject(
      session,
      { ...subject, settings: { ...subject.settings, ...settings } },
      { ...before, ...options },
    );
  } else {
    result = await simulateSubject(session, await workloadSubject(session, source, settings), options);
  }
  if (options.gctrace || session.json) warnOfDisasters(result);
  clearStatus();
  if (options.gctrace)
    (session.json ? process.stderr : process.stdout).write(gctraceText(printedCycles(result)));
  if (!options.gctrace || session.json) session.answer(result, () => describe(result));
}

export async function importLog(
  session: Session,
  paths: string[],
  { name }: { name?: string },
): Promise<void> {
  // Nearly all that a large log allocates dies at once, and V8 would answer by growing its nursery to 128 MiB.
  setFlagsFromString('--semi-space-growth-factor=1');
  const { items, damagedLines, warnings } = await session.lab.importFrom(
    paths.map((path) => ({ path })),
    { onProgress: progressBar('Reading') },
    name,
  );
  warn(...warnings);
  const all = items.map(unpacked);
  const ofKind = (key: string, kind: string): object => {
    const own = all.filter((item) => item.kind === kind).map(printed);
    return own.length > 0 ? { [key]: own } : {};
  };
  const answer = {
    runs: all.filter(isRun),
    damagedLines,
    ...ofKind('sweeps', 'sweep'),
    ...ofKind('experiments', 'experiment'),
    ...ofKind('advice', 'advice'),
  };
  session.answer(answer, () => paragraphs(...all.map(describe)));
}

export async function predict(
  session: Session,
  log: string | undefined,
  options: Partial<Settings> & LogOptions & { name?: string; saveWorkload?: string },
): Promise<void> {
  if (log && options.saveWorkload && (await isSameFile(options.saveWorkload, log)))
    throw new InputError(`--save-workload: ${log} is the log itself; choose another name`);
  const settings = chosenSettings(options);
  const subject = await (log === undefined
    ? figuresSubject(session, settings, options)
    : logSubject(session, log, settings, options));
  if (options.saveWorkload) await saveFile(options.saveWorkload, subject.workload);
  const result = await simulateSubject(session, subject, options);
  session.answer(result, () =>
    paragraphs(
      describe(result),
      options.profile && tableText(tabulate(SITE_COLUMNS, result.profile?.sites ?? [])),
    ),
  );
}

export async function checkScenario(
  session: Session,
  source: string,
  { maxStates, ...rules }: RuleChoice & { maxStates?: number },
): Promise<number> {
  const scenario = await readNamedText(source, SCENARIO_TEXTS, 'scenario');
  const verdict = await session.lab.check(
    { name: source, scenario, rules, maxStates },
    { onProgress: progressBar('Searching') },
  );
  const own = parseScenario(scenario).collector;
  if (Object.keys(rules).length === 0 && own !== DEFAULT_SETTINGS.collector)
    warn(
      `This is for ${DEFAULT_SETTINGS.collector}. For the scenario's own collector, add --collector ${own}.`,
    );
  const idle = idleLinesText(verdict);
  if (idle) warn(`${source}: ${idle}`);
  const steps = verdict.counterexample
    ?.map(({ text }, index) => `${String(index + 1).padStart(3)}. ${text}`)
    .join('\n');
  session.answer(verdict, () =>
    paragraphs(
      verdictText(verdict),
      steps,
      verdict.safe === null && 'Raise --max-states, or make the scenario smaller.',
    ),
  );
  return verdict.safe ? EXIT.done : EXIT.no;
}

export async function listShipped(session: Session): Promise<void> {
  const lists = {
    presets: presets().map(({ name, description }) => ({ name, description })),
    experiments: shippedDesigns().map(({ name, question }) => ({ name, description: question })),
    scenarios: [...SCENARIO_TEXTS].map(([name, text]) => ({ name, description: parseScenario(text).title })),
    collectors: COLLECTOR_IDS.map((name) => ({ name, description: MODES[name].about })),
    policies: POLICY_IDS.map((name) => ({ name, description: POLICY_KINDS[name].about })),
  };
  const table = ([label, items]: [string, typeof lists.presets]): string =>
    tableText({
      columns: [
        { label: `${label}:`, isText: true },
        { label: '', isText: true },
      ],
      rows: items.map(({ name, description }) => [`  ${name}`, description]),
    });
  session.answer(lists, () => paragraphs(...Object.entries(lists).map(table)));
}
