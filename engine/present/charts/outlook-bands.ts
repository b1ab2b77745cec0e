// The recorded work may end long before the heap has settled, so its chart also shows where the heap is going.
import { maxOf } from '../../base/maths';
import type { Bytes, Range } from '../../base/units';
import type { Outlook } from '../../run/outlook';
import { peakDiffers } from '../outlook-text';
import type { Colour } from './palette';
import type { Layer } from './spec';

export const BAND_OPACITY = 0.2;
/** One is spare, since the run's own colour is taken. */
const COLOURS: Colour[] = ['purple', 'orange', 'sky'];

/** The range of the outlook's peak heap, as bands across `x`. `top` is how high the chart must reach to show them. */
export function outlookBands(
  outlook: Outlook | null,
  x: Range,
  taken: Colour,
): { layers: Layer[]; top: Bytes } {
  if (!outlook) return { layers: [], top: 0 };
  const [first, second] = COLOURS.filter((colour) => colour !== taken);
  const usual = { ...outlook.usual, colour: first, dash: undefined };
  const moments = peakDiffers(outlook, 'peakHeapBytes')
    ? ([
        { ...usual, label: 'Outlook, usual', term: 'usual' },
        { ...outlook.peak, label: 'Outlook, at peak', term: 'peak', colour: second, dash: '2 3' },
      ] as const)
    : ([{ ...usual, label: 'Outlook', term: 'outlook' }] as const);
  const bands = moments.flatMap(({ peakHeapBytes: likeliest, range, label, term, colour, dash }) => {
    if (likeliest === null) return [];
    const y: Range = range.peakHeapBytes ?? [likeliest, likeliest];
    const layers: Layer[] = [
      { type: 'boxes', colour, opacity: BAND_OPACITY, boxes: [{ x, y }] },
      // A band may be too thin to see, so the line through it has the label.
      { type: 'line', label, term, colour, dash, points: x.map((at) => ({ x: at, y: likeliest })) },
    ];
    return { layers, top: y[1] };
  });
  return { layers: bands.flatMap(({ layers }) => layers), top: maxOf(bands, ({ top }) => top) };
}
