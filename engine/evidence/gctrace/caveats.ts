import { plural } from '../../base/format';
import type { Run } from '../../run/run';
import type { Settings } from '../../run/settings';
import { gogcCaveats } from '../inference';
import type { RecordedChoice } from '../observation';
import { missingCycles } from './log-run';

/** What this log cannot tell well, in words for the user. */
export function caveatsOf(run: Run, recorded: Settings, choice: RecordedChoice): string[] {
  const { log } = run;
  const missing = missingCycles(run);
  return [
    run.cycles.length === 1 &&
      run.cycles[0].n > 1 &&
      "One line does not show how often cycles run, so that is judged by the process's averages since it started.",
    missing > 0 && `The log lacks ${plural(missing, 'cycle')}, which are taken to be like their neighbours.`,
    ...gogcCaveats(run, recorded, choice),
    log?.format !== 'go1.18' && 'The collectors before Go 1.19 have not been checked against real Go.',
  ].filter((caveat) => caveat !== false);
}
