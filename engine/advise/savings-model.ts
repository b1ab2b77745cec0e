import { maxOf } from '../base/maths';
import { usualOf } from '../predict/outlook';
import { programOf, todaysSettings } from '../predict/play-subject';
import { LIKELIEST } from '../run/candidate';
import { lacksRate } from '../run/prediction';
import { describeSettings } from '../run/settings';
import type { Subject } from '../run/subject';
import { type SavingsModel, STEPS } from './savings';

/** Settles the program at each step, once, so that any function's saving can then be read off. */
export function savingsModel(subject: Subject): SavingsModel {
  const [program, settings] = [programOf(subject), todaysSettings(subject)];
  const factors = Array.from({ length: STEPS + 1 }, (_, step) => 1 - step / STEPS / 2);
  const grid = factors.map((rate) =>
    factors.map((live) => usualOf(program, settings, { ...LIKELIEST, rate, live })),
  );
  return {
    name: subject.name,
    settings: describeSettings(settings),
    gcCpuShares: lacksRate(subject.basis) ? null : grid.map((row) => row.map(({ gcCpuShare }) => gcCpuShare)),
    rssBytes: grid.map((row) => row.map(({ peakRssBytes }) => peakRssBytes ?? 0)),
    cpuDoubt: maxOf(program.candidates, ({ unknown, rate, markCost }) =>
      unknown === 'cpu-unknown' || unknown === 'rate-unknown' ? rate * markCost : 1,
    ),
  };
}
