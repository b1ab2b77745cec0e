import { InputError } from '../../base/errors';
import { formatBytes } from '../../base/format';
import { maxOf } from '../../base/maths';
import type { Bytes, Seconds } from '../../base/units';
import { type Evidence, exactly, type Observation } from '../../evidence/observation';
import { NOTABLE_PEAK } from './caveats';
import { stepsOf } from './steps';

/** The stretch of evidence to fit, in seconds on its own clock. */
export interface TimeWindow {
  fromSeconds?: Seconds;
  toSeconds?: Seconds;
}

/** The evidence with only the cycles that fall in the window. */
export function withinWindow(
  evidence: Evidence,
  { fromSeconds = 0, toSeconds = Infinity }: TimeWindow,
): Evidence {
  const all = evidence.observations;
  const startOf = ({ endSeconds, marking, pauseCpu, procs }: Observation): Seconds =>
    endSeconds - marking.seconds - pauseCpu / procs;
  const observations = all.filter((each) => each.endSeconds >= fromSeconds && startOf(each) <= toSeconds);
  if (observations.length === 0) {
    const [first, last] = [startOf(all[0]), all[all.length - 1].endSeconds].map(
      (seconds) => `${Math.max(0, seconds).toFixed(3)}s`,
    );
    throw new InputError(
      `no cycle falls in that stretch of time; "${evidence.name}" has them from ${first} to ${last}`,
    );
  }
  const [kept, highest] = [observations, all].map((some) =>
    maxOf(some, ({ markedBytes }) => markedBytes.value),
  );
  const caveat = `The live heap reached ${formatBytes(highest)} outside the chosen stretch, and only ${formatBytes(kept)} in it. Predictions and advice leave that peak out.`;
  return {
    ...evidence,
    observations,
    caveats: highest > kept * NOTABLE_PEAK ? [...evidence.caveats, caveat] : evidence.caveats,
    fromProcessStart: evidence.fromProcessStart && observations[0] === all[0],
  };
}

/** The evidence with an RSS that the user saw, which stands in for any that it has. */
export function withRecordedRss(evidence: Evidence, rssBytes: Bytes | undefined): Evidence {
  if (rssBytes === undefined) return evidence;
  const rss = exactly(rssBytes);
  const live = maxOf(stepsOf(evidence.observations), (step) => step.liveBytes);
  const own = maxOf(evidence.observations, (each) => each.rssBytes?.value ?? 0);
  const [name, least] = own > rssBytes * NOTABLE_PEAK ? ["evidence's own", own] : ['live heap of', live];
  const caveat = `The RSS given, ${formatBytes(rssBytes)}, is less than the ${name} ${formatBytes(least)}. Check that it is this run's peak, unless the program keeps memory that it never touches.`;
  return {
    ...evidence,
    observations: evidence.observations.map((each) => ({ ...each, rssBytes: rss })),
    caveats: rssBytes < least ? [...evidence.caveats, caveat] : evidence.caveats,
  };
}
