import { MAX_VERIFIED_RUNS } from '../../../engine/advise/verdict';
import { InputError } from '../../../engine/base/errors';
import { formatSeconds } from '../../../engine/base/format';
import { recordOf } from '../../../engine/base/records';
import { basisWarnings } from '../../../engine/predict/warnings';
import { evidenceFlags } from '../../../engine/present/advice-text';
import type { Budget, StoredAdvice } from '../../../engine/run/advice';
import { type Axes, AXIS_KEYS } from '../../../engine/run/axes';
import { MODES } from '../../../engine/run/modes';
import type { PackedRun } from '../../../engine/run/pack';
import type { Settings } from '../../../engine/run/settings';
import type { Progress } from '../../../preload/api';
import { isSameFile, saveFile } from '../../system/files';
import { adviceText, describe } from '../describe';
import { chosenSettings, documentFormatOf, type LogOptions, logOptions } from '../options';
import { EXIT, type Session } from '../session';
import { interruption } from '../signals';
import { anySubject, BY_ID, fitRequest, namedRun } from '../sources';
import { progressBar, warn } from '../terminal';

type SweepOptions = Axes &
  Omit<Partial<Settings>, keyof Axes> &
  LogOptions & { name?: string; maxMemory?: number };

export async function sweep(session: Session, source: string, options: SweepOptions): Promise<number> {
  const axes = recordOf(AXIS_KEYS, (key) => options[key]) as Axes;
  const rest = { ...options, ...recordOf(AXIS_KEYS, () => undefined) };
  const { collector } = axes;
  if (Object.values(axes).every((axis) => !axis))
    throw new InputError('name what to sweep, such as --gogc 50,100,200,400');
  // One collector is no axis: it says which collector the program has.
  const own = collector?.length === 1 && MODES[collector[0]].limitHeadroom ? { collector: collector[0] } : {};
  const subject = await anySubject(session, source, { ...own, ...chosenSettings(rest) }, rest);
  warn(...(subject.basis ? basisWarnings(subject.basis, null).map(({ message }) => message) : []));
  const result = await session.lab.sweep(
    { subject, axes, name: rest.name, maxMemoryBytes: rest.maxMemory },
    { signal: interruption(), onProgress: progressBar('Sweeping') },
  );
  session.answer(result, () => describe(result));
  return result.points.length < result.total ? EXIT.interrupted : EXIT.done;
}

interface TuneOptions extends Partial<Settings>, LogOptions {
  maxMemory?: number;
  maxGcCpu?: number;
  maxPause?: number;
  maxP99?: number;
  stress?: number;
  reserve?: number;
  verify?: boolean;
  duration?: number;
  out?: string;
}

function verifyCommand(
  session: Session,
  command: string[],
  budget: Budget,
  options: TuneOptions,
): Promise<StoredAdvice> {
  const logFlag = logOptions().find((each) => each.attributeName() in options);
  if (logFlag) throw new InputError(`${logFlag.long} is for a log, and --verify records its own`);
  if (options.out)
    throw new InputError('--verify ends by printing the command that writes its report; leave --out off');
  if (budget.maxMemoryBytes === undefined)
    throw new InputError("--verify needs the container's size; add --max-memory");
  const each = options.duration
    ? `for ${formatSeconds(options.duration)} each`
    : 'each until it exits (--duration bounds a server)';
  warn(
    `this will run ${command[0]} up to ${MAX_VERIFIED_RUNS} times, ${each}, with no input. Its output goes to stderr.`,
  );
  const onProgress = ({ step, output }: Progress): void => {
    if (step) warn(step);
    if (output) process.stderr.write(output);
  };
  return session.lab.verify(
    { command, budget, settings: chosenSettings(options), durationSeconds: options.duration },
    { signal: interruption(), onProgress },
  );
}

async function tuneSource(
  session: Session,
  [source, ...rest]: string[],
  budget: Budget,
  options: TuneOptions,
): Promise<StoredAdvice> {
  if (options.duration !== undefined)
    throw new InputError(
      '--duration bounds the runs of --verify; to choose a stretch of a log, use --from and --to',
    );
  if (options.out) documentFormatOf(options.out);
  for (const input of [source, ...rest, ...(options.with ?? [])])
    if (options.out && (await isSameFile(options.out, input)))
      throw new InputError(`--out: ${input} is the evidence itself; choose another name`);
  const settings = chosenSettings(options);
  let runs: PackedRun[] = [];
  const subject = await anySubject(session, source, settings, options, (peers) => (runs = peers));
  for (const argument of rest) {
    const run = subject.basis && (await namedRun(session, argument, undefined, BY_ID));
    if (!run?.metrics)
      throw new InputError(
        `several sources must be the metrics of one service's pods; add a further log as --with ${argument}, or use --verify to run a program`,
      );
    runs.push(run);
  }
  const facts = await fitRequest(session, settings, { ...options, with: [] });
  const { recorded, recordedRssBytes, latency } = facts;
  const files = [
    ...(options.with ?? []).flatMap((other) => ['--with', other]),
    ...(options.profile ? ['--profile', options.profile] : []),
    ...(options.process ? ['--process', String(options.process)] : []),
  ];
  const advice = await session.lab.tuneWith({
    subject,
    budget,
    evidence: subject.basis ? [source, ...rest, ...evidenceFlags(facts), ...files] : [],
    peers: { runs, options: { recorded, recordedRssBytes, latency } },
  });
  if (options.out) {
    const { bytes } = await session.lab.reportOn({ items: [advice], format: documentFormatOf(options.out) });
    await saveFile(options.out, bytes);
    warn(`wrote ${options.out}`);
  }
  return advice;
}

export async function tune(session: Session, words: string[], options: TuneOptions): Promise<number> {
  const { maxMemory, maxGcCpu, maxPause, maxP99, stress, reserve } = options;
  const budget = {
    maxMemoryBytes: maxMemory,
    maxGcCpuShare: maxGcCpu,
    maxPauseSeconds: maxPause,
    maxP99Seconds: maxP99,
    stress,
    reserveBytes: reserve,
  };
  const advice = await (options.verify ? verifyCommand : tuneSource)(session, words, budget, options);
  session.answer(advice, () => adviceText(advice));
  return advice.settings ? EXIT.done : EXIT.no;
}
