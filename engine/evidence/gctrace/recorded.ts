import type { CollectorId } from '../../run/modes';
import type { LogFormat, Run } from '../../run/run';

/** The collectors that print each format, the likeliest first. */
export const COLLECTORS_BY_FORMAT: Record<LogFormat, CollectorId[]> = {
  'go1.1': ['go1.1'],
  'go1.3': ['go1.3'],
  'go1.5': ['go1.5'],
  'go1.6': ['go1.8', 'go1.10', 'go1.6'],
  'go1.18': ['go1.26', 'go1.24', 'go1.21', 'go1.20', 'go1.19', 'go1.18'],
};

export function formatOf({ log }: Run): LogFormat {
  return log?.format ?? 'go1.18';
}
