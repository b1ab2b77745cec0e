import { existsSync, statSync } from 'node:fs';
import { InputError } from '../../engine/base/errors';
import { listed } from '../../engine/base/format';
import { LIMITS } from '../../engine/base/limits';
import { nearest } from '../../engine/base/suggest';
import { readerFor } from '../../engine/evidence/registry';
import { decodeText, START_BYTES, startOfFile } from '../../engine/base/text';
import { sniff } from '../../engine/evidence/sniff';
import type { RecordedLatency } from '../../engine/run/latency';
import { isRun, type PackedRun, type Stored } from '../../engine/run/pack';
import { isMeasured } from '../../engine/run/run';
import { definedSettings, type Settings } from '../../engine/run/settings';
import type { Subject } from '../../engine/run/subject';
import { PRESET_TEXTS } from '../../engine/workload/presets';
import type { FitFacts } from '../lab/fitting';
import type { Chosen } from '../lab/processes';
import { aboutFile, addressAsFileError, MAX_TEXT_BYTES } from '../system/files';
import { chunksOf, gather, type Input, peek, placeOf } from '../system/input';
import { firstLogFlag, type LogOptions, parseId } from './options';
import type { Session } from './session';
import { progressBar, warn } from './terminal';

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
  mostBytes = MAX_TEXT_BYTES,
): Promise<string> {
  const own = shipped.get(argument);
  if (own !== undefined) return own;
  if (!isFile(argument)) {
    const likely = nearest(argument, [...shipped.keys()]);
    throw (
      addressAsFileError(argument) ??
      new InputError(
        `${argument}: there is no such file or ${noun}; ${likely ? `did you mean "${likely}"?` : `the ${noun}s are ${listed([...shipped.keys()])}`}`,
      )
    );
  }
  try {
    const { text, warning } = decodeText(
      await gather(chunksOf(input, warn), mostBytes, 'a file of this kind'),
    );
    if (warning) warn(`${placeOf(input)}: ${warning}`);
    return text;
  } catch (error) {
    throw aboutFile(placeOf(input), error);
  }
}

/** The texts of the workloads that the app has kept. A name that is also a file's or a preset's means that. */
export async function keptWorkloads({ lab }: Session): Promise<Map<string, string>> {
  const kept = existsSync(lab.databasePath) ? await lab.listWorkloads() : [];
  return new Map(kept.map(({ name, text }) => [name, text]));
}

export async function workloadSubject(
  session: Session,
  argument: string,
  settings: Partial<Settings>,
  input?: Input,
): Promise<Subject> {
  const name = placeOf({ path: argument });
  const isKnown = isFile(argument) || PRESET_TEXTS.has(argument);
  const named = isKnown ? PRESET_TEXTS : new Map([...PRESET_TEXTS, ...(await keptWorkloads(session))]);
  const workload = await readNamedText(
    argument,
    named,
    named.size > PRESET_TEXTS.size ? 'workload' : 'preset',
    input,
  );
  const kind = sniff(name, workload);
  if (kind === 'experiment')
    throw new InputError(`${name}: it seems to be an experiment; use \`gclab experiment\``);
  if (kind === 'evidence')
    throw new InputError(
      `${name}: it seems to be ${readerFor(workload).noun}; use \`gclab import\` or \`gclab predict\``,
    );
  return { name, workload, basis: null, settings };
}

async function runInLog(
  { lab }: Session,
  input: Input,
  wanted?: number,
  toChoose = '--process chooses',
  takesPeers = false,
): Promise<Chosen> {
  const { warnings, ...chosen } = await lab.readProcess(input, wanted, {
    onProgress: progressBar('Reading'),
  });
  warn(...warnings);
  if (chosen.notice && !(takesPeers && chosen.peers.length > 0)) warn(`${chosen.notice} (${toChoose})`);
  return chosen;
}

/** A log, or the id of a stored run. */
export async function namedRun(
  session: Session,
  argument: string,
  process?: number,
  toChoose?: string,
): Promise<PackedRun> {
  if (!isId(argument)) return (await runInLog(session, { path: argument }, process, toChoose)).run;
  refuseProcess(argument, process);
  return session.lab.openRun(parseId(argument));
}

function refuseProcess(id: string, process?: number): void {
  if (process !== undefined)
    throw new InputError(`--process chooses among those of a file, and ${id} is one stored run`);
}

/** The same, with every pod that a file of metrics has. */
export async function namedPods(session: Session, argument: string): Promise<PackedRun[]> {
  if (isId(argument)) return [await namedRun(session, argument)];
  const { run, peers } = await runInLog(session, { path: argument }, undefined, BY_ID, true);
  return [run, ...peers];
}

export const BY_ID = 'import the file to choose another by its id';

function recordedLatency({ requests, recordedP50, recordedP99 }: LogOptions): RecordedLatency | undefined {
  if (requests && recordedP50 && recordedP99)
    return { requestsPerSecond: requests, p50Seconds: recordedP50, p99Seconds: recordedP99 };
  const missing = Object.entries({
    '--requests': requests,
    '--recorded-p50': recordedP50,
    '--recorded-p99': recordedP99,
  }).filter(([, value]) => !value);
  if (missing.length < 3)
    throw new InputError(
      `latency is predicted from the rate of requests and today's p50 and p99; add ${listed(missing.map(([flag]) => flag))}`,
    );
  return undefined;
}

export async function fitRequest(
  session: Session,
  settings: Partial<Settings>,
  options: LogOptions,
): Promise<FitFacts> {
  const others: PackedRun[] = [];
  for (const argument of options.with ?? []) others.push(await namedRun(session, argument, undefined, BY_ID));
  const { recordedGogc: gogc, recordedGomemlimit: gomemlimit, recordedCollector: collector } = options;
  return {
    settings,
    others,
    latency: recordedLatency(options),
    dashboard: {
      rssBytes: options.recordedRss,
      liveBytes: options.recordedLive,
      goalBytes: options.recordedGoal,
      cyclesPerMinute: options.recordedCycles,
      gcCpuShare: options.recordedGcCpu,
    },
    fromSeconds: options.from,
    toSeconds: options.to,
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
  const run = await namedRun(session, argument, options.process);
  return (await session.lab.fitRun({ ...(await fitRequest(session, settings, options)), run })).subject;
}

/** With no source, a dashboard's figures are the evidence. */
export async function figuresSubject(
  session: Session,
  settings: Partial<Settings>,
  options: LogOptions,
): Promise<Subject> {
  if (!firstLogFlag(options, 'recordedRss', 'recordedLive', 'recordedGoal'))
    throw new InputError(
      'name a source, such as metrics, a log or a workload; or with none, give what a dashboard shows: --recorded-rss 450Mi, and any of --recorded-live, --recorded-cycles and --recorded-gc-cpu',
    );
  const flag = firstLogFlag(options, 'from', 'to', 'process');
  if (flag) throw new InputError(`${flag} chooses a part of a file, and figures alone have no parts`);
  return (await session.lab.fitRun({ ...(await fitRequest(session, settings, options)), run: null })).subject;
}

/** An answer that passed over a fact would look as if it had taken it into account. */
function refuseLogOptions(argument: string, options: LogOptions): void {
  const flag = firstLogFlag(options);
  if (flag) throw new InputError(`${flag} applies to a log or a measured run, and ${argument} is neither`);
}

/** A preset, a workload file, evidence, an export, or the id of a stored run or sweep. `onPeers` gets a file's other pods. */
export async function anySubject(
  session: Session,
  argument: string,
  settings: Partial<Settings>,
  options: LogOptions,
  onPeers?: (peers: PackedRun[]) => void,
): Promise<Subject> {
  const from = async (stored: Stored): Promise<Subject> => {
    if (!isRun(stored) || !isMeasured(stored)) refuseLogOptions(argument, { ...options, process: undefined });
    return session.lab.subjectFor(stored, await fitRequest(session, settings, options));
  };
  const written = (input?: Input): Promise<Subject> => {
    refuseLogOptions(argument, options);
    return workloadSubject(session, argument, settings, input);
  };
  if (isId(argument)) {
    refuseProcess(argument, options.process);
    return from(await session.lab.open({ id: parseId(argument) }));
  }
  if (!isFile(argument) || PRESET_TEXTS.has(argument)) return written();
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
  if (sniff(argument, startOfFile(start)) === 'workload') return written(input);
  const { run, peers } = await runInLog(session, input, options.process, undefined, onPeers !== undefined);
  onPeers?.(peers);
  return from(run);
}
