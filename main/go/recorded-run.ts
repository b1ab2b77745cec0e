import type { Bytes } from '../../engine/base/units';
import { runFromLog } from '../../engine/evidence/gctrace/log-run';
import { formatOf } from '../../engine/evidence/gctrace/recorded';
import { findingsOf } from '../../engine/findings';
import { gogcInEnvironment, type Gomemlimit, parseGomemlimit } from '../../engine/run/go-values';
import { busiestFirst, type Resident, type Run } from '../../engine/run/run';
import { definedSettings, type Settings } from '../../engine/run/settings';
import { meanRssOf } from './resident';

/** What a recording knows that its log does not. */
export interface RecordedFacts {
  command: string[];
  settings: Partial<Settings>;
  peakRssBytes: Bytes | null;
  resident: Resident[];
}

/** The settings that Go will take from this environment. */
export function settingsIn({ GOGC, GOMEMLIMIT, GODEBUG }: NodeJS.ProcessEnv): Partial<Settings> {
  const stops = GODEBUG?.split(',')
    .findLast((each) => each.startsWith('gcstoptheworld='))
    ?.split('=')[1];
  let gomemlimit: Gomemlimit | null = null;
  try {
    gomemlimit = GOMEMLIMIT ? parseGomemlimit(GOMEMLIMIT) : null;
  } catch {
    // Go will say what it thinks of the value.
  }
  return definedSettings({
    gogc: GOGC ? gogcInEnvironment(GOGC) : null,
    gomemlimit,
    gcstoptheworld: stops === '1' ? 1 : stops === '2' ? 2 : null,
  });
}

/** A log's runs as a recording's, with the busiest first. That one is given the RSS of them all. */
export function recordedRuns(
  logged: Run[],
  name: string,
  { command, settings: known, peakRssBytes, resident }: RecordedFacts,
): Run[] {
  return (logged.length > 0 ? logged.toSorted(busiestFirst) : [runFromLog([], 'go1.18', name)]).map(
    (own, index) => {
      const run = known.gcstoptheworld ? runFromLog(own.cycles, formatOf(own), own.name, true) : own;
      const settings = { ...run.settings, ...known };
      const summary = {
        ...run.summary,
        ...(index === 0 && { peakRssBytes, meanRssBytes: meanRssOf(resident) }),
      };
      const findings = findingsOf({ settings, summary, cycles: run.cycles });
      return {
        ...run,
        kind: 'recorded',
        death: own.death,
        command,
        settings,
        summary,
        findings,
        resident: index === 0 ? [...resident] : [],
      };
    },
  );
}
