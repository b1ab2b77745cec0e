// The heap profile that `?debug=1` gives: a line for each stack, and under it a comment for each function.
import { InputError } from '../../base/errors';
import type { StackProfile } from '../../run/stacks';
import { StackTable } from './stack-table';

const COUNTS = String.raw`(\d{1,19}): +(\d{1,19}) +\[ *(\d{1,19}): +(\d{1,19}) *\] +@`;
const HEADER = new RegExp(String.raw`^\s*heap profile: +${COUNTS} +heap/(\d{1,19})`);
const RECORD = new RegExp(`^${COUNTS}`);
const FRAME = /^#\s+(0x[\da-f]+)(?:\s+(\S.*?)\+0x[\da-f]+(?:\s|$))?/;

export function looksLikeTextProfile(start: string): boolean {
  return /^\s*heap profile: /.test(start);
}

/** protomem.go, scaleHeapSample: an object of this size is sampled with the chance 1 - exp(-size / rate). */
function unsampled(objects: number, bytes: number, rate: number): [bytes: number, objects: number] {
  if (objects === 0 || bytes === 0) return [0, 0];
  const scale = rate <= 1 ? 1 : -1 / Math.expm1(-bytes / objects / rate);
  return [Math.floor(bytes * scale), Math.floor(objects * scale)];
}

export function readTextProfile(text: string, warn: (message: string) => void): Omit<StackProfile, 'name'> {
  const header = HEADER.exec(text);
  if (!header) throw new InputError('line 1 is not the whole header of a heap profile; fetch it again');
  // Go prints twice its MemProfileRate.
  const rate = Number(header[5]) / 2;
  const table = new StackTable();
  const records: { values: number[]; frames: number[] }[] = [];
  for (const untrimmed of text.split(/\r\n?|\n/)) {
    const line = untrimmed.trim().slice(0, 4096);
    const [liveObjects, liveBytes, objects, bytes] = RECORD.exec(line)?.slice(1).map(Number) ?? [];
    const [, address, name = address] = FRAME.exec(line) ?? [];
    if (bytes !== undefined)
      records.push({
        values: [...unsampled(objects, bytes, rate), ...unsampled(liveObjects, liveBytes, rate)],
        frames: [],
      });
    else if (name) records.at(-1)?.frames.push(table.placeOf(name));
  }
  if (!text.includes('# runtime.MemStats'))
    warn('the profile is cut short before its MemStats, so some of its stacks may be missing');
  for (const { frames, values } of records) table.add(frames.reverse(), values);
  return { kind: 'heap', durationSeconds: null, ...table.finish() };
}
