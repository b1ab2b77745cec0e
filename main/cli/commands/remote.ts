import { InputError } from '../../../engine/base/errors';
import { formatBytes, formatCount } from '../../../engine/base/format';
import type { Bytes, Seconds } from '../../../engine/base/units';
import type { StoredAdvice } from '../../../engine/run/advice';
import { type PackedRun, unpackRun } from '../../../engine/run/pack';
import type { Header, Progress } from '../../../preload/api';
import { parseHeader } from '../../../preload/remote-options';
import { chooseProcess } from '../../lab/processes';
import { adviceText, describe, paragraphs, processTable } from '../describe';
import type { Session } from '../session';
import { interruption } from '../signals';
import { progressBar, showStatus, sparkline, warn } from '../terminal';

interface RemoteOptions {
  header?: Header[];
  timeout?: Seconds;
  maxMemory?: Bytes;
}

/** Null if the container's size is not known, or if no process can be predicted. The runs are stored either way. */
async function adviceFor(
  { lab }: Session,
  runs: PackedRun[],
  maxMemoryBytes?: Bytes,
): Promise<StoredAdvice | null> {
  const { run, peers } = chooseProcess(runs, '');
  const bytes =
    maxMemoryBytes ?? (runs.every(({ metrics }) => metrics?.container.memoryBytes) ? undefined : null);
  if (bytes === null) return null;
  try {
    const { subject } = await lab.fitRun({ run, recorded: {} });
    return await lab.tuneWith({
      subject,
      budget: { maxMemoryBytes: bytes },
      evidence: runs.map(({ id }) => String(id)),
      peers: { runs: peers, facts: { recorded: {} } },
    });
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    warn(`no advice: ${error.message}`);
    return null;
  }
}

function nextStep(runs: PackedRun[], advice: StoredAdvice | null): string {
  const ids = runs.map(({ id }) => id).join(' ');
  return advice
    ? adviceText(advice)
    : `For advice, give the container's size: gclab tune ${ids} --max-memory 2GiB`;
}

function showWatch({ step, run }: Progress): void {
  if (step) warn(step);
  const snapshots = run?.metrics?.snapshots ?? [];
  const last = snapshots.at(-1);
  if (last)
    showStatus(
      `${sparkline(snapshots.map(({ heapBytes }) => heapBytes ?? 0))} ${Math.round(last.seconds)} s, cycles ${formatCount(run?.summary.cycles ?? null)}, heap ${formatBytes(last.heapBytes)}, RSS ${formatBytes(last.rssBytes)}`,
    );
}

interface WatchOptions extends RemoteOptions {
  duration?: Seconds;
  interval?: Seconds;
  trace: boolean;
  profile: boolean;
  name?: string;
}

export async function watch(session: Session, url: string, options: WatchOptions): Promise<void> {
  const { duration, interval, timeout, trace, profile, name, header } = options;
  const { runs, warnings } = await session.lab.watch(
    {
      url,
      durationSeconds: duration,
      intervalSeconds: interval,
      timeoutSeconds: timeout,
      trace,
      profile,
      name,
      headers: header,
    },
    { signal: interruption(), onProgress: showWatch },
  );
  warn(...warnings);
  if (runs.length > 1)
    warn(
      `its other processes are stored as runs ${runs
        .slice(1)
        .map(({ id }) => id)
        .join(', ')}`,
    );
  const [main, advice] = [unpackRun(runs[0]), await adviceFor(session, runs, options.maxMemory)];
  session.answer({ ...main, ...(advice && { advice }) }, () =>
    paragraphs(
      describe(main),
      main.pprof && `To see what allocates: gclab profile ${main.id}`,
      nextStep(runs, advice),
    ),
  );
}

/** Only `query` reads these, so a token for Prometheus never goes to a program that is watched. */
function headersInEnvironment(): Header[] {
  const { GCLAB_PROMETHEUS_TOKEN: token, GCLAB_PROMETHEUS_HEADERS: lines = '' } = process.env;
  try {
    return [token?.trim() ? `Authorization: Bearer ${token.trim()}` : '', ...lines.split(/\r?\n/)]
      .filter((line) => line.trim())
      .map(parseHeader);
  } catch (error) {
    throw error instanceof InputError
      ? new InputError(`GCLAB_PROMETHEUS_TOKEN or GCLAB_PROMETHEUS_HEADERS: ${error.message}`)
      : error;
  }
}

interface QueryOptions extends RemoteOptions {
  selector: string;
  last?: Seconds;
  step?: Seconds;
}

const DEFAULT_RANGE: Seconds = 86400;

export async function query(session: Session, url: string, options: QueryOptions): Promise<void> {
  const { selector, last = DEFAULT_RANGE, step, timeout, header = [] } = options;
  const { runs, warnings } = await session.lab.query(
    {
      url,
      selector,
      lastSeconds: last,
      stepSeconds: step,
      timeoutSeconds: timeout,
      headers: [...headersInEnvironment(), ...header],
    },
    { signal: interruption(), onProgress: progressBar('Asking') },
  );
  warn(...warnings);
  const advice = await adviceFor(session, runs, options.maxMemory);
  session.answer({ runs: runs.map(unpackRun), ...(advice && { advice }) }, () =>
    paragraphs(
      runs.length > 1 && processTable(runs),
      describe(unpackRun(chooseProcess(runs, '').run)),
      nextStep(runs, advice),
    ),
  );
}
