import type { Look } from './palette';
import type { Layer, Point } from './spec';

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
