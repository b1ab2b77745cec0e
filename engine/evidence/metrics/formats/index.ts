import { exposition } from './exposition';
import type { Format } from './format';
import { grafanaCsv } from './grafana-csv';
import { memstats } from './memstats';
import { queryAnswer } from './query-answer';

/** The help texts of /metrics mention MemStats' fields, so that format comes last. */
const FORMATS: Format[] = [queryAnswer, grafanaCsv, exposition, memstats];

export function formatOf(start: string): Format | undefined {
  return FORMATS.find((format) => format.recognises(start));
}
