import { extentOf, hasClock, startOf } from '../../engine/present/charts/series';
import type { Backdrop } from '../../engine/present/charts/time-charts';
import { compare } from '../../engine/present/compare';
import { outlookIn } from '../../engine/present/run-text';
import type { Dashboard } from '../../engine/run/dashboard';
import type { KnownSteady } from '../../engine/run/outlook';
import { isMeasured, type Run } from '../../engine/run/run';

export interface Behind extends Backdrop {
  /** Goes before its figure in a tile. */
  word: 'pinned' | 'recorded' | 'simulated';
}

/** The run to set behind the one on screen. */
export function runBehind(run: Run, backdrop: Run | null, pinned: Run | null): Behind | null {
  if (pinned && pinned !== run)
    return {
      run: pinned,
      label: `Pinned: ${compare([pinned, run]).labels[0].replace(/ #\d+$/, '')}`,
      word: 'pinned',
    };
  if (!backdrop) return null;
  return isMeasured(backdrop)
    ? { run: backdrop, label: 'Recording', word: 'recorded' }
    : { run: backdrop, label: 'Simulation', word: 'simulated' };
}

/** A prediction starts at nought, and a log that was cut from a long life may start hours later. */
function fromItsStart({ run, label }: Backdrop): Backdrop {
  const [from] = extentOf(run);
  const cycles = run.cycles.map((cycle) => ({ ...cycle, startSeconds: startOf(cycle) - from }));
  const samples = run.samples.map((sample) => ({ ...sample, seconds: sample.seconds - from }));
  return { run: { ...run, cycles, samples }, label };
}

/** What is drawn behind a run. Metrics are predicted as a level state, whose clock is not theirs. */
export function drawnBehind({ prediction }: Run, behind: Behind | null): Backdrop | null {
  if (!prediction || !behind) return behind;
  const { run, word } = behind;
  if (run.metrics || (prediction.basis.isSample && word !== 'pinned')) return null;
  return word === 'recorded' && hasClock(run) && run.cycles[0]?.n > 1 ? fromItsStart(behind) : behind;
}

/** Figures to set beside an outlook's, in its units. */
export interface Beside {
  word: Behind['word'] | 'today';
  figures: Partial<KnownSteady>;
}

/** Five cycles have only four gaps between them, so a log's are timed from start to start. */
function cyclesPerMinuteOf(run: Run): number | null {
  const [first, last] = [run.cycles.at(0), run.cycles.at(-1)];
  if (first && last && hasClock(run) && !run.metrics)
    return startOf(last) > startOf(first)
      ? (60 * (last.n - first.n)) / (startOf(last) - startOf(first))
      : null;
  const { cycles, wallSeconds } = run.summary;
  return cycles !== null && wallSeconds ? (60 * cycles) / wallSeconds : null;
}

function asOutlook(run: Run): KnownSteady {
  return outlookIn(run)?.usual ?? { ...run.summary, cyclesPerMinute: cyclesPerMinuteOf(run) };
}

/** A figure that the user gave outranks the recording's own, as it does in the fit. */
export function figuresBeside(run: Run, behind: Behind | null, given: Dashboard | null): Beside | null {
  const own = behind && asOutlook(behind.run);
  if (own && behind.word !== 'recorded') return { word: behind.word, figures: own };
  if (!own && !given) return null;
  return {
    word: run.prediction?.basis.source === 'figures' ? 'today' : 'recorded',
    figures: {
      peakHeapBytes: own?.peakHeapBytes,
      peakRssBytes: given?.rssBytes ?? own?.peakRssBytes,
      cyclesPerMinute: given?.cyclesPerMinute ?? own?.cyclesPerMinute,
      gcCpuShare: given?.gcCpuShare ?? own?.gcCpuShare,
    },
  };
}
