import { programOf, todaysSettings } from '../predict/play-subject';
import type { Subject } from '../run/subject';
import type { Sweep } from '../run/sweep';
import { pointAt } from './point';

const GOGCS = [35, 50, 70, 100, 140, 200, 280, 400, 560, 800];

/** The trade between CPU and memory at a glance: today's settings, with only GOGC changed. */
export function gogcCurve(subject: Subject): Pick<Sweep, 'today' | 'points'> {
  const [program, today] = [programOf(subject), todaysSettings(subject)];
  return {
    today: pointAt(program, today),
    points: GOGCS.map((gogc) => pointAt(program, { ...today, gogc })),
  };
}
