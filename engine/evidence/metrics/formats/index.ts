import { exposition } from './exposition';
import type { Format } from './format';
import { grafanaCsv } from './grafana-csv';
import { memstats } from './memstats';
import { queryAnswer } from './query-answer';

/** The help texts of /metrics mention MemStats' fields, so that format comes last. */
const FORMATS: Format[] = [queryAnswer, grafanaCsv, exposition, memstats];

export function formatOf(start: string): Format | undefined {
  return FORMATS.find((format) => format.recognises(unfenced(start)));
}

/** Text that is pasted from an issue or a chat may keep its Markdown fence. */
export function unfenced(text: string): string {
  return /^\s*```/.test(text) ? text.replace(/^[ \t]*```.*$/gm, '') : text;
}
