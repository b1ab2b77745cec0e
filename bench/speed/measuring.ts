import { execFileSync } from 'node:child_process';
import { resolve } from 'node:path';
import { median } from '../../engine/base/maths';
import { type Bytes, KiB, type Seconds } from '../../engine/base/units';

export const ENTRY = resolve('out/main/gclab.js');
export const WORKER = resolve('out/main/worker.js');

/** One line of the table, with its raw costs so that two sizes can be compared. */
export interface Row {
  work: string;
  target: string;
  measured: string;
  met: boolean;
  seconds: Seconds;
  bytes?: Bytes;
}

/** `scale` multiplies the size of the work. `folder` is for scratch files. */
export type Benchmark = (scale: number, folder: string) => Promise<Row[]>;

export async function timed(work: () => unknown): Promise<Seconds> {
  const start = performance.now();
  await work();
  return (performance.now() - start) / 1000;
}

export async function medianTime(times: number, work: () => unknown): Promise<Seconds> {
  const all = [];
  for (let round = 0; round < times; round++) all.push(await timed(work));
  return median(all);
}

/** Makes any Node process print its peak resident memory as it exits. */
const REPORT_MEMORY =
  'data:text/javascript,process.on("exit",()=>console.log("maxRSS",process.resourceUsage().maxRSS))';

/** Runs Node afresh, so that the peak memory is this work's alone. */
export async function inFreshNode(
  args: string[],
): Promise<{ seconds: Seconds; bytes: Bytes; output: string }> {
  let output = '';
  const seconds = await timed(
    () =>
      (output = execFileSync(process.execPath, ['--import', REPORT_MEMORY, ...args], { encoding: 'utf8' })),
  );
  return { seconds, bytes: Number(/maxRSS (\d+)\s*$/.exec(output)?.[1]) * KiB, output };
}

export function times(ratio: number): string {
  return `${ratio.toFixed(2)}×`;
}
