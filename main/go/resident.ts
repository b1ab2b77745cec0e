import { execFile } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { promisify } from 'node:util';
import { maxOf, sumOf } from '../../engine/base/maths';
import { type Bytes, KiB, type Seconds } from '../../engine/base/units';
import type { Resident } from '../../engine/run/run';

/** A container counts every process in it, so a program's children are counted with it. */
interface Usage {
  rssBytes: Bytes;
  mappedBytes: Bytes | null;
  /** The highest high-water mark of any one of them. */
  highWaterBytes: Bytes;
}

/** Reading /proc costs a fraction of a millisecond. Elsewhere each look starts `ps`. */
const INTERVAL_MS = process.platform === 'linux' ? 10 : 250;
/** Finding children means a read for every process, so it is done only at every so many looks. */
const LOOKS_PER_SEARCH = 25;
const MAX_SAMPLES = 800;

export const CAN_SAMPLE_RSS = process.platform !== 'win32';

/** Empty for a process that has ended, which it may do at any moment. */
function readProc(path: string): string {
  try {
    return readFileSync(`/proc/${path}`, 'latin1');
  } catch {
    return '';
  }
}

/** Not every kernel lists a process's children, but all name each process's parent. */
function parentsOnLinux(): [pid: number, parent: number][] {
  return readdirSync('/proc')
    .filter((name) => /^\d+$/.test(name))
    .map((name) => [Number(name), Number(/\) \S (\d+) [^)]*$/.exec(readProc(`${name}/stat`))?.[1])]);
}

function familyOf(root: number, parents: [pid: number, parent: number, ...rest: number[]][]): number[] {
  const family = [root];
  for (const member of family)
    family.push(...parents.filter(([, parent]) => parent === member).map(([pid]) => pid));
  return family;
}

function usageOnLinux(pids: number[]): Usage {
  const statuses = pids.map((pid) => readProc(`${pid}/status`));
  const field =
    (name: string) =>
    (status: string): Bytes =>
      Number(new RegExp(`^${name}:\\s*(\\d+)`, 'm').exec(status)?.[1] ?? 0) * KiB;
  return {
    rssBytes: sumOf(statuses, field('VmRSS')),
    mappedBytes: sumOf(statuses, field('RssFile')) + sumOf(statuses, field('RssShmem')),
    highWaterBytes: maxOf(statuses, field('VmHWM')),
  };
}

async function usageByPs(root: number): Promise<Usage> {
  const { stdout } = await promisify(execFile)('ps', ['-A', '-o', 'pid=,ppid=,rss=']).catch(() => ({
    stdout: '',
  }));
  const rows = stdout
    .split('\n')
    .map((line) => line.trim().split(/\s+/).map(Number) as [number, number, number]);
  const family = familyOf(root, rows);
  return {
    rssBytes: sumOf(rows, ([pid, , rss]) => (family.includes(pid) ? rss * KiB : 0)),
    mappedBytes: null,
    highWaterBytes: 0,
  };
}

/** The samples are evenly spaced. */
export function meanRssOf(samples: Resident[]): Bytes | null {
  return Math.round(sumOf(samples, ({ rssBytes }) => rssBytes) / samples.length) || null;
}

/** Follows the RSS of a process and its children until it is stopped. */
export class ResidentSampler {
  /** Null if the system never told it. */
  peakBytes: Bytes | null = null;
  /** Each is the highest of its stretch of time. The stretches double as the run goes on. */
  samples: Resident[] = [];

  private stretch: Seconds = INTERVAL_MS / 1000;
  private family: number[];
  private looks = 0;
  private readonly started = performance.now();
  private readonly timer: NodeJS.Timeout | undefined;

  constructor(
    private readonly pid: number,
    private readonly onPeak?: (bytes: Bytes) => void,
  ) {
    this.family = [pid];
    if (CAN_SAMPLE_RSS) this.timer = setInterval(() => void this.look(), INTERVAL_MS);
  }

  stop(): void {
    clearInterval(this.timer);
  }

  private async look(): Promise<void> {
    const onLinux = process.platform === 'linux';
    if (onLinux && this.looks++ % LOOKS_PER_SEARCH === 0) this.family = familyOf(this.pid, parentsOnLinux());
    const { rssBytes, mappedBytes, highWaterBytes } = onLinux
      ? usageOnLinux(this.family)
      : await usageByPs(this.pid);
    if (rssBytes === 0) return;
    this.peakBytes = Math.max(this.peakBytes ?? 0, rssBytes, highWaterBytes);
    this.onPeak?.(this.peakBytes);
    this.keep({ seconds: Math.round(performance.now() - this.started) / 1000, rssBytes, mappedBytes });
    if (this.samples.length < MAX_SAMPLES) return;
    this.stretch *= 2;
    for (const sample of this.samples.splice(0)) this.keep(sample);
  }

  private keep(sample: Resident): void {
    const last = this.samples.at(-1);
    const slot = ({ seconds }: Resident): number => Math.floor(seconds / this.stretch);
    if (!last || slot(last) !== slot(sample)) this.samples.push(sample);
    else if (sample.rssBytes >= last.rssBytes) this.samples[this.samples.length - 1] = sample;
  }
}
