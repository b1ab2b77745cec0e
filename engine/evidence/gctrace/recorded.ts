import { type CollectorId, MODES } from '../../run/modes';
import type { LogFormat, Run } from '../../run/run';
import { resolveSettings, type Settings } from '../../run/settings';
import type { RecordedChoice } from '../observation';

/** The collectors that print each format, the likeliest first. */
export const COLLECTORS_BY_FORMAT: Record<LogFormat, CollectorId[]> = {
  'go1.1': ['go1.1'],
  'go1.3': ['go1.3'],
  'go1.5': ['go1.5'],
  'go1.6': ['go1.8', 'go1.10', 'go1.5'],
  'go1.18': ['go1.26', 'go1.24', 'go1.21', 'go1.20', 'go1.19', 'go1.18'],
};

export function formatOf({ log }: Run): LogFormat {
  return log?.format ?? 'go1.18';
}

/**
 * The user's word comes first, then what a recording knows, then what the goals suggest. A log cannot name
 * its collector, so the one being asked about is assumed if it prints this format.
 */
export function recordedSettings(run: Run, choice: RecordedChoice, asked?: CollectorId): Settings {
  const possible = COLLECTORS_BY_FORMAT[formatOf(run)];
  const collector =
    choice.collector ?? run.settings.collector ?? possible.find((id) => id === asked) ?? possible[0];
  const inferred = {
    gogc: run.log?.inferredGogc,
    gomemlimit: MODES[collector].limitHeadroom ? run.log?.inferredGomemlimit : null,
  };
  return resolveSettings(inferred, run.settings, choice, { collector });
}
