import { existsSync, statSync } from 'node:fs';
import { InputError } from '../../engine/base/errors';
import { listed } from '../../engine/base/format';
import { LIMITS } from '../../engine/base/limits';
import { nearest } from '../../engine/base/suggest';
import { decodeText } from '../../engine/base/text';
import { readerFor } from '../../engine/evidence/registry';
import { sniff, START_BYTES, startOfFile } from '../../engine/evidence/sniff';
import type { PackedRun, Stored } from '../../engine/run/pack';
import { definedSettings, type Settings } from '../../engine/run/settings';
import type { Subject } from '../../engine/run/subject';
import { PRESET_TEXTS } from '../../engine/workload/presets';
import type { FitRequest } from '../lab/tasks';
import { aboutFile } from '../system/files';
import { chunksOf, gather, type Input, peek, placeOf } from '../system/input';
import { type LogOptions, parseId } from './options';
import type { Session } from './session';
import { progressBar, warn } from './terminal';

/** UTF-32 takes four bytes a character. */
const MAX_TEXT_BYTES = 4 * LIMITS.workloadBytes;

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
      await gather(chunksOf(input, warn), MAX_TEXT_BYTES, 'a workload or a scenario'),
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
  if (sniff(name, workload) === 'evidence')
    throw new InputError(
      `${name}: it seems to be ${readerFor(workload).noun}; use \`gclab import\` or \`gclab predict\``,
    );
  return { name, workload, basis: null, settings };
}

export async function runInLog(
  { lab }: Session,
  input: Input,
  wanted?: number,
  toChoose = '--process chooses',
): Promise<PackedRun> {
  const { run, notice, warnings } = await lab.readProcess(input, wanted, {
    onProgress: progressBar('Reading'),
  });
  warn(...warnings);
  if (notice) warn(`${notice} (${toChoose})`);
  return run;
}

function fitRequest(settings: Partial<Settings>, options: LogOptions): Omit<FitRequest, 'run'> {
  const { recordedGogc: gogc, recordedGomemlimit: gomemlimit, recordedCollector: collector } = options;
  return {
    settings,
    recorded: definedSettings({ gogc, gomemlimit, collector }),
    profile: options.profile === undefined ? undefined : { path: options.profile },
    scales: options.scale,
  };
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
  return (await session.lab.fitRun({ ...fitRequest(settings, options), run })).subject;
}

/** A preset, a workload file, a log, an export, or the id of a stored run or sweep. */
export async function anySubject(
  session: Session,
  argument: string,
  settings: Partial<Settings>,
  options: LogOptions,
): Promise<Subject> {
  const from = (stored: Stored): Promise<Subject> =>
    session.lab.subjectFor(stored, fitRequest(settings, options));
  if (isId(argument)) return from(await session.lab.open({ id: parseId(argument) }));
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
      START_BYTES,
    );
  } catch (error) {
    throw aboutFile(placeOf(input), error);
  }
  if (sniff(argument, startOfFile(start)) === 'workload') return workloadSubject(argument, settings, input);
  return from(await runInLog(session, input, options.process));
}
