import { plural } from '../../base/format';
import type { Run } from '../../run/run';
import type { Settings } from '../../run/settings';
import type { RecordedChoice } from '../observation';
import { missingCycles } from './log-run';

/** What this log cannot tell well, in words for the user. */
export function caveatsOf(run: Run, recorded: Settings, choice: RecordedChoice): string[] {
  const { log } = run;
  const missing = missingCycles(run);
  const gogcIsKnown = choice.gogc !== undefined || run.settings.gogc !== null;
  const inferred = log?.inferredGogc ?? null;
  return [
    run.cycles.length === 1 &&
      run.cycles[0].n > 1 &&
      "One line does not show how often cycles run, so that is judged by the process's averages since it started.",
    missing > 0 && `The log lacks ${plural(missing, 'cycle')}, which are taken to be like their neighbours.`,
    !gogcIsKnown && inferred === null && 'The goals do not show the recorded GOGC, so 100 is assumed.',
    !gogcIsKnown &&
      inferred === 'off' &&
      recorded.gomemlimit !== 'off' &&
      'A limit set every goal, so the recorded GOGC does not show. It is taken to be off.',
    gogcIsKnown &&
      inferred !== null &&
      inferred !== 'off' &&
      inferred !== recorded.gogc &&
      `The goals fit GOGC=${inferred}, not the ${recorded.gogc} given.`,
    log?.format !== 'go1.18' && 'The collectors before Go 1.19 have not been checked against real Go.',
  ].filter((caveat) => caveat !== false);
}
