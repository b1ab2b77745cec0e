import { z } from 'zod';
import { type CollectorId, MODES } from '../collector/modes';
import { InputError } from '../errors';
import { FORMAT_RELEASES } from '../gctrace/formats';
import type { LogFormat, Run } from '../run/run';
import { resolveSettings, type Settings, settingsSchema } from '../settings';

/** What the user knows of the settings that a log was recorded with. */
export const recordedChoiceSchema = settingsSchema
  .pick({ collector: true, gogc: true, gomemlimit: true })
  .partial();
export type RecordedChoice = z.infer<typeof recordedChoiceSchema>;

/** The collectors that print each format, the likeliest first. */
export const COLLECTORS_BY_FORMAT: Record<LogFormat, CollectorId[]> = {
  'go1.1': ['go1.1'],
  'go1.3': ['go1.3'],
  'go1.5': ['go1.5'],
  'go1.6': ['go1.8', 'go1.5'],
  'go1.18': ['go1.26', 'go1.24', 'go1.19'],
};

export function logFormatOf(run: Run): LogFormat {
  if (!run.log)
    throw new InputError(
      `"${run.name}" is ${run.kind}; a prediction starts from an imported or recorded log`,
    );
  if (run.cycles.length === 0) throw new InputError(`"${run.name}" has no cycles to predict from`);
  if (run.summary.wallSeconds === null) {
    throw new InputError(
      `${FORMAT_RELEASES[run.log.format]} printed no timestamps, so this log gives no rates to predict from`,
    );
  }
  return run.log.format;
}

/**
 * The user's word comes first, then what a recording knows, then what the goals suggest. A log cannot name
 * its collector, so the one being asked about is assumed if it prints this format.
 */
export function recordedSettings(run: Run, choice: RecordedChoice, asked?: CollectorId): Settings {
  const possible = COLLECTORS_BY_FORMAT[logFormatOf(run)];
  const collector =
    choice.collector ?? run.settings.collector ?? possible.find((id) => id === asked) ?? possible[0];
  const inferred = {
    gogc: run.log?.inferredGogc,
    gomemlimit: MODES[collector].limitHeadroom ? run.log?.inferredGomemlimit : null,
  };
  return resolveSettings(inferred, run.settings, choice, { collector });
}
