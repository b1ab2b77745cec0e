// Arms that did not do the same work, as when `--duration` stops a slower one sooner in its job.
import { extent } from 'd3-array';
import { listed } from '../base/format';
import { sumOf } from '../base/maths';
import { type Bytes, MiB } from '../base/units';
import { type JudgedArm, sideOf } from '../experiment/judge';
import { hasDied } from '../run/outcome';
import { extraWork } from './compare';
import { MAX_NAMED, named } from './experiment-words';

/** A log gives sizes in whole MiB, so it may misjudge each cycle's allocation by about this. */
const ROUNDING_BYTES: Bytes = MiB / 2;

/** How far a log may be out: by its rounding, and by a last heap that no cycle saw. */
function unseenBytes({ source, figures: { cycles, peakRssBytes } }: JudgedArm): Bytes {
  return source === 'measured' ? (cycles.median ?? 0) * ROUNDING_BYTES + (peakRssBytes.median ?? 0) : 0;
}

/** How much more `arm` allocated, if that is clearly other work and its totals are compared all the same. */
export function otherWorkOf(baseline: JudgedArm, arm: JudgedArm): number | null {
  const pair = [baseline, arm];
  if (arm.perSecond || pair.some(({ outcome, figures }) => hasDied(outcome) || !figures.cycles.median))
    return null;
  const [before, after] = pair.map(({ figures }) => figures.allocatedBytes.median ?? 0);
  if (arm.change.allocatedBytes.verdict === 'noise' || Math.abs(after - before) <= sumOf(pair, unseenBytes))
    return null;
  return extraWork(
    sideOf(baseline),
    sideOf(arm),
    pair.map(({ settings }) => settings.ballast),
  );
}

function amount(relative: number): string {
  return `${Math.round(Math.abs(relative) * 100)}% ${relative > 0 ? 'more' : 'less'}`;
}

/** As in "B allocated 68% less than A". Empty if all did the same work. */
export function otherWorkText(baseline: JudgedArm, others: JudgedArm[]): string {
  const unequal = others.flatMap((arm) => {
    const relative = otherWorkOf(baseline, arm);
    return relative === null ? [] : { arm, relative };
  });
  if (unequal.length === 0) return '';
  const [least = 0, most = 0] = extent(unequal, ({ relative }) => relative);
  const amounts =
    unequal.length > MAX_NAMED
      ? `${named(unequal.map(({ arm }) => arm))} allocated from ${amount(least)} to ${amount(most)}`
      : listed(unequal.map(({ arm, relative }) => `${arm.label} allocated ${amount(relative)}`));
  return `${amounts} than ${baseline.label}`;
}
