import type { Entry, Unwrapper } from './entry';
import { describedBy, type Field, messageLines } from './fields';

const MAX_DEPTH = 32;

function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

/** Splits a record into its scalars, under dotted names, and its lists. */
function flatten(record: Record<string, unknown>, prefix: string, fields: Field[], lists: unknown[][]): void {
  if (prefix.split('.').length > MAX_DEPTH) return;
  for (const [name, value] of Object.entries(record)) {
    if (Array.isArray(value)) lists.push(value);
    else if (isRecord(value)) flatten(value, `${prefix}${name}.`, fields, lists);
    else if (value !== null) fields.push([prefix + name, String(value)]);
  }
}

function listEntries(list: unknown[], outer: Entry, depth: number): Entry[] {
  // CloudWatch Insights gives a record as a list of {field, value}, and Loki as [nanoseconds, line].
  if (list.length > 0 && list.every((item) => isRecord(item) && 'field' in item && 'value' in item)) {
    return messageLines(
      outer,
      (list as Record<string, unknown>[]).map(({ field, value }) => [String(field), String(value)]),
    );
  }
  if (typeof list[1] === 'string' && /^\d{10,}$/.test(String(list[0]))) {
    return messageLines(outer, [
      ['time', String(list[0])],
      ['line', list[1]],
    ]);
  }
  return list.flatMap((item) => jsonEntries(item, outer, depth + 1));
}

/** Every log line in a JSON value of any shape, each with the source that its record and their parents name. */
export function jsonEntries(value: unknown, outer: Entry, depth = 0): Entry[] {
  if (depth > MAX_DEPTH) return [];
  if (typeof value === 'string') return messageLines(outer, [['line', value]]);
  if (Array.isArray(value)) return listEntries(value, outer, depth);
  if (!isRecord(value)) return [];
  const fields: Field[] = [];
  const lists: unknown[][] = [];
  flatten(value, '', fields, lists);
  const parent = lists.length > 0 ? describedBy(outer, fields) : outer;
  return [...messageLines(outer, fields), ...lists.flatMap((list) => listEntries(list, parent, depth))];
}

export function parseJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

/** Docker's json-file, journald's JSON, a console's export with a record on each line. */
export const jsonLine: Unwrapper = (entry) => {
  if (!/^\s*(\{\s*"|\[\s*[[{"])/.test(entry.text)) return null;
  const value = parseJson(entry.text.trim().replace(/,$/, ''));
  return value === undefined ? null : jsonEntries(value, entry);
};
