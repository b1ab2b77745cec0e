import type { Range } from '../../base/units';
import type { Look } from './palette';
import { peakOf } from './series';
import type { Axis, ChartSpec, Layer, Point } from './spec';

/** The lines that every chart of the heap has, whether cycles or samples gave them. */
export function heapLines(
  colour: Look['colour'],
  { memory, goal, heap, live }: Record<'memory' | 'goal' | 'heap' | 'live', Point[]>,
  liveLabel = 'Live',
): Layer[] {
  // The heap has the run's own colour, so the live heap takes one that it does not.
  const liveColour = colour === 'green' ? 'blue' : 'green';
  return [
    { type: 'line', label: 'Memory', term: 'memory', colour: 'slate', width: 1, dash: '1 2', points: memory },
    {
      type: 'line',
      label: 'Goal',
      term: 'goal',
      colour: 'ink',
      opacity: 0.7,
      width: 1,
      dash: '5 3',
      points: goal,
    },
    { type: 'line', label: 'Heap', term: 'heap', colour, points: heap },
    { type: 'line', label: liveLabel, term: 'live', colour: liveColour, width: 2.25, points: live },
  ];
}

const ROUND_STEPS = [1, 2, 5, 10];
/** The line may run off the chart for this share of the window, as it does at start-up. */
const BRIEF_SHARE = 0.02;

function lastingPeak(points: Point[], window: Range): number {
  const steps = points.map(({ x, y }, index) => ({ y: y ?? 0, length: (points.at(index + 1)?.x ?? x) - x }));
  let left = (window[1] - window[0]) * BRIEF_SHARE;
  for (const { y, length } of steps.sort((a, b) => b.y - a.y)) {
    left -= length;
    if (left < 0) return y;
  }
  return peakOf(window, points);
}

/** GOGC on the heap's own grid, scaled so that each tick is a round value of it. */
export function gogcLine(
  points: Point[],
  window: Range,
  { ticks }: Axis,
): Pick<ChartSpec, 'rightLabel'> & { layer: Layer } {
  const least = Math.max(1, lastingPeak(points, window) / (ticks.length - 1));
  const power = 10 ** Math.floor(Math.log10(least));
  const bytesPerGogc = ticks[1] / (power * (ROUND_STEPS.find((step) => step * power >= least) ?? 10));
  return {
    rightLabel: (tick) => String(Math.round(tick / bytesPerGogc)),
    layer: {
      type: 'line',
      label: 'GOGC (right)',
      term: 'policy',
      colour: 'orange',
      width: 1.75,
      points: points.map(({ x, y }) => ({ x, y: y === null ? null : y * bytesPerGogc })),
    },
  };
}
