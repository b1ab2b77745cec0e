// A workload from the few facts that people know of their program.
import { stringify } from 'yaml';
import { InputError } from '../base/errors';
import { goBytes } from '../base/format';
import { LIMITS } from '../base/limits';
import { clamp } from '../base/maths';
import { Miswritten, suggesting } from '../base/miswritten';
import { parseCores, parseEventRate, parseSystemBytes } from '../base/quantities';
import { type Bytes, KiB, MiB, type Seconds } from '../base/units';
import { procsForQuota } from '../run/settings';
import { parseWorkloadBytes } from './quantities';

export const PROGRAM_KINDS = ['Service', 'Batch job', 'Cache'] as const;
export type ProgramKind = (typeof PROGRAM_KINDS)[number];

export interface Facts {
  kind: ProgramKind;
  name: string;
  /** Requests, or a job's records. */
  perSecond: number;
  bytesEach: Bytes;
  heldBytes: Bytes;
  containerBytes?: Bytes;
  cores: number;
}

function sizeFrom(least: Bytes, example: string): (text: string) => Bytes {
  return suggesting(example, (text) => {
    if (/^\s*[1-9]\d*\s*$/.test(text))
      throw new Miswritten('', [text.trim() + example.replace(/\d+/, '')], 'add a unit, such as');
    const bytes = Math.round(parseWorkloadBytes(text, parseSystemBytes));
    if (bytes < least || bytes > LIMITS.objectBytes)
      throw new InputError(`it must be from ${goBytes(least)} to 1TiB`);
    return bytes;
  });
}

export const FACT_PARSERS = {
  perSecond: suggesting('3000', (text) => {
    // A comma before three digits can only be a mark of thousands here.
    const rate = parseEventRate(`${text.replace(/,(?=\d{3}\b)/g, '')}${text.includes('/') ? '' : '/s'}`);
    if (rate <= 0 || rate > LIMITS.requestsPerSecond)
      throw new InputError(`it must be above 0, and at most ${LIMITS.requestsPerSecond}`);
    return rate;
  }),
  bytesEach: sizeFrom(1, '40KB'),
  heldBytes: sizeFrom(0, '600MiB'),
  containerBytes: sizeFrom(MiB, '2GiB'),
  cores: parseCores,
};

/** The pacer settles within ten cycles. This many at GOGC=100 still leave five at GOGC=400. */
const CYCLES = 20;
/** Go's least heap goal, and the longest that it waits for a cycle. */
const LEAST_GOAL = 4 * MiB;
const TIMER_SECONDS = 120;
/** A quiet service is mostly idle. At half load, each of its few requests would take seconds. */
const MOST_CPU_EACH: Seconds = 0.01;
const FILL_RATE = 256 * MiB;
/** A fill must not fall short by a rounding. */
const FILL_SURPLUS = 1.05;
/** The share of a cache's allocation that replaces its entries. */
const CACHE_TURNOVER = 0.1;

function roundedUp(seconds: Seconds): Seconds {
  const step = 5 * 10 ** Math.max(0, Math.floor(Math.log10(seconds)) - 1);
  return Math.ceil(seconds / step) * step;
}

/** In the unit that the user is likeliest to have meant. */
function sizeText(bytes: Bytes): string {
  const whole = Math.round(bytes);
  const power = [4, 3, 2, 1].find((each) => whole % 1000 ** each === 0 && whole % KiB ** each !== 0);
  return power && goBytes(whole).length > `${whole / 1000 ** power}KiB`.length - 1
    ? `${whole / 1000 ** power}${'KMGT'[power - 1]}B`
    : goBytes(whole);
}

/** An ordinary workload file: a warm-up that fills what it holds, then enough work for the heap to settle. */
export function newWorkloadText({
  kind,
  name,
  perSecond,
  bytesEach,
  heldBytes,
  containerBytes,
  cores,
}: Facts): string {
  const rate = perSecond * bytesEach;
  const fillSeconds = Math.ceil(heldBytes / FILL_RATE);
  const seconds = roundedUp(CYCLES * clamp(Math.max(heldBytes, LEAST_GOAL) / rate, 0.25, TIMER_SECONDS));
  const isJob = kind === 'Batch job';
  const turnover = kind === 'Cache' && heldBytes > 0 ? Math.floor(bytesEach * CACHE_TURNOVER) : 0;
  const held = (own: string): string =>
    `      - { name: ${isJob ? 'data' : 'cache'}, rate: ${own}, ${kind === 'Cache' ? 'size: 1KiB, pointers: 0.05' : 'size: 256B, pointers: 0.25'}, retain: ${sizeText(heldBytes)} }`;
  const garbageRate = isJob
    ? `${sizeText(Math.max(1, rate))}/s`
    : `${sizeText(bytesEach - turnover)}/request`;
  const load = Number(clamp((perSecond * MOST_CPU_EACH) / cores, 0.001, 0.5).toPrecision(2));
  const fill = [
    '  - name: warm up',
    `    duration: ${fillSeconds}s`,
    '    warmUp: true',
    '    allocations:',
    held(`${Math.ceil((heldBytes * FILL_SURPLUS) / fillSeconds / KiB)}KiB/s`),
  ];
  const lines = [
    '# The sizes, pointers and lifetimes of its objects, and its load, are typical guesses.',
    stringify({ name }, { lineWidth: 0 }).trimEnd(),
    `gomaxprocs: ${Number.isInteger(cores) ? cores : procsForQuota(cores)}`,
    ...(Number.isInteger(cores) ? [] : [`cpuQuota: ${cores}`]),
    ...(containerBytes ? [`containerMemory: ${sizeText(containerBytes)}`] : []),
    ...(isJob ? [] : ['goroutines: 100']),
    'phases:',
    ...(heldBytes > 0 ? fill : []),
    `  - name: ${isJob ? 'work' : 'serve'}`,
    `    duration: ${seconds}s`,
    ...(isJob ? ['    cpuLoad: 1'] : [`    cpuLoad: ${load}`, `    requests: ${perSecond}/s`]),
    '    allocations:',
    `      - { name: ${isJob ? 'record' : 'request'}, rate: ${garbageRate}, size: 256B, pointers: 0.25, lifetime: 5ms }`,
    ...(heldBytes > 0 ? [held(turnover > 0 ? `${sizeText(turnover)}/request` : '0')] : []),
  ];
  return `${lines.join('\n')}\n`;
}
