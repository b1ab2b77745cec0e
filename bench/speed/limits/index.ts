// Runs an input at each stated limit, with no more memory than a small laptop can spare.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { formatBytes, formatSeconds } from '../../../engine/base/format';
import { GiB, KiB, MiB } from '../../../engine/base/units';
import { type Benchmark, ENTRY, REPORT_USAGE, type Row, timed, usageIn } from '../measuring';
import { EVIDENCE_INPUTS } from './evidence';
import type { Bench, Ending, LimitInput } from './input';
import { METRICS_INPUTS } from './metrics';
import { MODEL_INPUTS } from './models';

/** Linux refuses a process more writable memory than this. */
const CAP = 4 * GiB;
/** What Node allows its heap on a machine of 8 GiB. */
const HEAP_CAP = 2 * GiB;
const KEPT_CHARS = 4096;

function benchIn(folder: string): Bench {
  const gclab: Bench['gclab'] = async (args, drive) => {
    const node = [process.execPath, `--max-old-space-size=${HEAP_CAP / MiB}`, '--import', REPORT_USAGE];
    const capped = `ulimit -c 0; ulimit -d ${CAP / KiB} && exec "$@"`;
    const child = spawn('sh', ['-c', capped, 'sh', ...node, ENTRY, '--db', join(folder, 'lab.db'), ...args]);
    let [stdout, stderr] = ['', ''];
    child.stdout.on('data', (chunk: Buffer) => (stdout = (stdout + chunk.toString()).slice(-KEPT_CHARS)));
    child.stderr.on('data', (chunk: Buffer) => (stderr = (stderr + chunk.toString()).slice(-KEPT_CHARS)));
    const printed = once(child.stdout, 'data').then(String);
    const interrupt = (): void => void child.kill('SIGINT');
    const driven = drive?.({ stdin: child.stdin, printed, interrupt }).catch((error: unknown) => {
      stderr += `\n${String(error)}`;
      child.kill('SIGKILL');
    });
    const seconds = await timed(() => Promise.all([once(child, 'close'), driven]));
    return { status: child.exitCode, stderr, seconds, bytes: usageIn(stdout).bytes };
  };
  return { file: (name) => join(folder, name), gclab };
}

function rowOf({ work, refusal }: LimitInput, { status, stderr, seconds, bytes }: Ending): Row {
  // 1 is the answer "no", which is an answer.
  const isAnswered = status === 0 || status === 1;
  const isRefused = status === 2 && refusal?.test(stderr) === true;
  const cause = (/FATAL.*|.*Error.*/.exec(stderr) ?? /.*$/.exec(stderr.trim()))?.[0].slice(0, 160);
  const outcome = isAnswered ? 'answered' : isRefused ? 'refused for want of memory' : `failed (${cause})`;
  return {
    work,
    target: refusal ? 'a clear refusal' : `an answer in ${formatBytes(CAP)}`,
    measured: `${outcome} in ${formatSeconds(seconds)}; ${formatBytes(bytes || null)}`,
    met: isAnswered || isRefused,
    seconds,
    bytes,
  };
}

/** `LIMIT=text` runs only the inputs whose description holds that regular expression. */
export const limitMemory: Benchmark = async (_, folder) => {
  const chosen = new RegExp(process.env.LIMIT ?? '');
  const rows: Row[] = [];
  for (const input of [...METRICS_INPUTS, ...EVIDENCE_INPUTS, ...MODEL_INPUTS]) {
    if (!chosen.test(input.work)) continue;
    const own = mkdtempSync(join(folder, 'limit-'));
    const row = rowOf(input, await input.run(benchIn(own)));
    rmSync(own, { recursive: true });
    console.error(`  ${row.work}: ${row.measured}`);
    rows.push(row);
  }
  return rows;
};
