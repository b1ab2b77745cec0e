import { clamp, median, sumOf } from '../maths';
import type { Cycle } from '../run/run';
import type { Gogc } from '../settings';
import { type Bytes, KiB, MiB } from '../units';
import { HALF_MIB } from './observations';

export interface Roots {
  globalsBytes: Bytes;
  /** Stack in use, given what the log printed. */
  stackBytes(printed: Bytes): Bytes;
}

/** About what a small Go program has. */
const USUAL_GLOBALS = 200 * KiB;
const USUAL_STACKS = 64 * KiB;
/** With this many goals, their mean is trusted as much as the usual figures. */
const GOALS_TO_TRUST = 8;

/** The log prints roots in whole MiB, and Go 1.19 prints more stack than it counts. The goals tell more. */
export function fitRoots(cycles: Cycle[], gogc: Gogc): Roots {
  const printedGlobals = median(cycles.map((cycle) => cycle.globalsBytes ?? 0));
  const printedStacks = sumOf(cycles, (cycle) => cycle.stackBytes ?? 0) / cycles.length;
  const usualGlobals = printedGlobals > 0 ? printedGlobals + HALF_MIB : USUAL_GLOBALS;
  const prior =
    usualGlobals + (printedStacks > 0 ? printedStacks + Math.min(HALF_MIB, printedStacks) : USUAL_STACKS);

  const growth = gogc === 'off' ? 0 : gogc / 100;
  const implied = cycles.slice(1).flatMap((cycle, index) => {
    const { liveBytes, globalsBytes, n } = cycles[index];
    // Near the minimum heap only the larger goals are GOGC's, which would bias the mean.
    const telling =
      cycle.goalSource === 'gogc' &&
      globalsBytes !== null &&
      n === cycle.n - 1 &&
      (liveBytes ?? 0) >= 3 * MiB;
    return telling && growth > 0
      ? [((cycle.goalBytes ?? 0) + HALF_MIB - ((liveBytes ?? 0) + HALF_MIB) * (1 + growth)) / growth]
      : [];
  });
  const estimate =
    (sumOf(implied, (bytes) => bytes) + prior * GOALS_TO_TRUST) / (implied.length + GOALS_TO_TRUST);
  const total = clamp(estimate, printedGlobals + USUAL_STACKS * 2, printedGlobals + printedStacks + 2 * MiB);
  const globalsBytes = Math.min(usualGlobals, total - USUAL_STACKS);
  const stacks = total - globalsBytes;
  return {
    globalsBytes,
    stackBytes: (printed) => (stacks * (printed + HALF_MIB)) / (printedStacks + HALF_MIB),
  };
}
