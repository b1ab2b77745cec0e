import { existsSync, statSync } from 'node:fs';
import { InputError } from '../../engine/errors';
import { listed } from '../../engine/format';
import { LIMITS } from '../../engine/limits';
import type { PackedRun } from '../../engine/run/pack';
import { busiestFirst } from '../../engine/run/run';
import { definedSettings, type Settings } from '../../engine/settings';
import { sniff, sniffBytes } from '../../engine/sniff';
import { nearest } from '../../engine/suggest';
import { decodeText } from '../../engine/text';
import { subjectOf, type Subject } from '../../engine/tune/subject';
import { PRESET_TEXTS } from '../../engine/workload/presets';
import { aboutFile } from '../files';
import { chunksOf, gather, type Input, peek, placeOf } from '../lab/input';
import type { Stored } from '../store/store';
import { type LogOptions, parseId } from './options';
import type { Session } from './session';
import { progressBar, warn } from './terminal';

const SNIFF_BYTES = 64 * 1024;
/** UTF-32 takes four bytes a character. */
const MOST_TEXT_BYTES = 4 * LIMITS.workloadBytes;

function isFile(argument: string): boolean {
  return argument === '-' || existsSync(argument);
}

export function isId(argument: string): boolean {
  return !isFile(argument) && /^#?\d+$/.test(argument);
}

/** The text of a file, or of one that ships with GC Lab. */
export async function readNamedText(
  argument: string,
  shipped: ReadonlyMap<string, string>,
  noun: string,
  input: Input = { path: argument },
): Promise<string> {
  const own = shipped.get(argument);
  if (own !== undefined) return own;
  if (!isFile(argument)) {
    const likely = nearest(argument, [...shipped.keys()]);
    throw new InputError(
      `${argument}: there is no such file or ${noun}; ${likely ? `did you mean "${likely}"?` : `the ${noun}s are ${listed([...shipped.keys()])}`}`,
    );
  }
  try {
    const { text, warning } = decodeText(
      await gather(chunksOf(input, warn), MOST_TEXT_BYTES, 'a workload or a scenario'),
    );
    if (warning) warn(`${placeOf(input)}: ${warning}`);
    return text;
  } catch (error) {
    throw aboutFile(placeOf(input), error);
  }
}

export async function workloadSubject(
  argument: string,
  settings: Partial<Settings>,
  input?: Input,
): Promise<Subject> {
  const name = placeOf({ path: argument });
  const workload = await readNamedText(argument, PRESET_TEXTS, 'preset', input);
  if (sniff(name, workload) === 'log')
    throw new InputError(`${name}: it seems to be a gctrace log; use \`gclab import\` or \`gclab predict\``);
  return { name, workload, basis: null, settings };
}

export async function runInLog(
  { lab }: Session,
  input: Input,
  wanted?: number,
  toChoose = '--process chooses',
): Promise<PackedRun> {
  const { items, warnings } = await lab.tasks.run('read', input, { onProgress: progressBar('Reading') });
  warn(...warnings);
  const runs = items.filter((item) => item.kind !== 'sweep');
  const busiest = runs.toSorted(busiestFirst).at(0);
  const run = wanted === undefined ? busiest : runs.at(wanted - 1);
  if (!run)
    throw new InputError(`${placeOf(input)}: there is no process ${wanted ?? 1}; it has ${runs.length}`);
  if (wanted === undefined && runs.length > 1) {
    warn(
      `${placeOf(input)} has ${runs.length} processes; taking number ${runs.indexOf(run) + 1}, which allocated most (${toChoose})`,
    );
  }
  return run;
}

async function fitted(
  { lab }: Session,
  run: PackedRun,
  settings: Partial<Settings>,
  options: LogOptions,
): Promise<Subject> {
  const { recordedGogc: gogc, recordedGomemlimit: gomemlimit, recordedCollector: collector } = options;
  const { workload, basis } = await lab.tasks.run('fit', {
    run,
    recorded: definedSettings({ gogc, gomemlimit, collector }),
    collector: settings.collector,
    profile: options.profile === undefined ? undefined : { path: options.profile },
    scales: options.scale,
  });
  return { name: run.name, workload, basis, settings };
}

/** A log, or the id of an imported or recorded run. */
export async function logSubject(
  session: Session,
  argument: string,
  settings: Partial<Settings>,
  options: LogOptions,
): Promise<Subject> {
  const run = isId(argument)
    ? session.lab.openRun(parseId(argument))
    : await runInLog(session, { path: argument }, options.process);
  return fitted(session, run, settings, options);
}

/** A preset, a workload file, a log, an export, or the id of a stored run or sweep. */
export async function anySubject(
  session: Session,
  argument: string,
  settings: Partial<Settings>,
  options: LogOptions,
): Promise<Subject> {
  const from = (stored: Stored): Subject | Promise<Subject> => {
    const withChosen = (own: Subject): Subject => ({ ...own, settings: { ...own.settings, ...settings } });
    if (stored.kind === 'sweep') return withChosen(stored.subject);
    const own = subjectOf(stored);
    return own ? withChosen(own) : fitted(session, stored, settings, options);
  };
  if (isId(argument)) return from(session.lab.store.open(parseId(argument)));
  if (!isFile(argument) || PRESET_TEXTS.has(argument)) return workloadSubject(argument, settings);
  let input: Input = { path: argument };
  let start: Buffer;
  try {
    // A pipe can be read only once.
    if (argument === '-' || !statSync(argument).isFile()) {
      input = {
        name: placeOf(input),
        bytes: await gather(chunksOf(input, warn), LIMITS.requestBytes, 'a pipe here; import the log first'),
      };
    }
    [start] = await peek(
      chunksOf(input, () => undefined),
      SNIFF_BYTES,
    );
  } catch (error) {
    throw aboutFile(placeOf(input), error);
  }
  if (sniffBytes(argument, start) === 'workload') return workloadSubject(argument, settings, input);
  return from(await runInLog(session, input, options.process));
}
