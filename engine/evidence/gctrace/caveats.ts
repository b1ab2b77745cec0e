import { formatBytes, plural } from '../../base/format';
import { median } from '../../base/maths';
import { MiB } from '../../base/units';
import type { Run } from '../../run/run';
import type { Settings } from '../../run/settings';
import type { RecordedChoice } from '../observation';
import { missingCycles } from './log-run';

const ENOUGH_CYCLES = 10;
/** Below this, truncation to whole MiB is more than 6% of the live heap. */
const ENOUGH_LIVE = 8 * MiB;

/** What this log cannot tell well, in words for the user. */
export function caveatsOf(run: Run, recorded: Settings, choice: RecordedChoice): string[] {
  const { cycles, log } = run;
  const live = median(cycles.map((cycle) => cycle.liveBytes ?? 0));
  const missing = missingCycles(run);
  const gogcIsKnown = choice.gogc !== undefined || run.settings.gogc !== null;
  const inferred = log?.inferredGogc ?? null;
  return [
    cycles.length < ENOUGH_CYCLES &&
      `The log is too short to trust: it has ${plural(cycles.length, 'cycle')}. Record ${ENOUGH_CYCLES} or more, over typical load.`,
    live < ENOUGH_LIVE &&
      `The heap is too small for the log's whole-MiB figures (about ${formatBytes(live + MiB / 2)} is live), so the range is wide.`,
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
