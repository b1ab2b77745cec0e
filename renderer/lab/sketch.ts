// A slider must not wait for a worker and two messages, so a small run is first played here, without what is slow.
import { type Sketch, sketchSubject } from '../../engine/predict/play-subject';
import { isMeasured, type Run } from '../../engine/run/run';
import type { Subject } from '../../engine/run/subject';

const MAX_CYCLES = 2000;
/** A sketch this slow holds the window up for longer than a worker's answer would. */
const SLOW_MS = 150;

let slowWorkload: string | null = null;

/** Null if it cannot be had at once. The preview that follows says what is wrong, if anything is. */
export function sketchOf(subject: Subject, shown: Run | null): Sketch | null {
  if (!shown || isMeasured(shown) || shown.workload !== subject.workload) return null;
  if (shown.cycles.length > MAX_CYCLES || subject.workload === slowWorkload) return null;
  const started = performance.now();
  try {
    return sketchSubject(subject, MAX_CYCLES);
  } catch {
    return null;
  } finally {
    if (performance.now() - started > SLOW_MS) slowWorkload = subject.workload;
  }
}
