// The outlook in words, for the command line, the app and reports alike.
import { formatBytes, formatShare, listed, UNKNOWN } from '../base/format';
import { FIGURES } from '../run/figures';
import type { Outlook, OutlookMoment, SteadyKey } from '../run/outlook';
import type { Term } from './glossary';
import type { TextTable } from './tables';

export interface OutlookFigure {
  key: SteadyKey;
  label: string;
  term: Term;
  format: (value: number | null) => string;
}

export const OUTLOOK_FIGURES: OutlookFigure[] = [
  { ...FIGURES.gcCpuShare, key: 'gcCpuShare', term: 'gcCpuShare' },
  { ...FIGURES.peakRssBytes, key: 'peakRssBytes', term: 'peakRssBytes' },
  { ...FIGURES.peakHeapBytes, key: 'peakHeapBytes', term: 'peakHeapBytes' },
  {
    key: 'cyclesPerMinute',
    label: 'Cycles a minute',
    term: 'cyclesPerMinute',
    format: (value) => (value === null ? UNKNOWN : Number(value.toPrecision(3)).toLocaleString('en-US')),
  },
];

/** The peak is shown beside the usual where it is this many times more. */
const NOTABLE = 1.1;

export function peakDiffers({ usual, peak }: Outlook, key: SteadyKey): boolean {
  return (peak[key] ?? 0) > (usual[key] ?? Infinity) * NOTABLE;
}

/** Memory that is null is not unknown: nothing stops its growth. */
export function momentText(moment: OutlookMoment, { key, format }: OutlookFigure): string {
  return moment[key] === null && key.endsWith('Bytes') ? 'no bound' : format(moment[key]);
}

/** Such as `41 to 52`; null if there is no range to speak of. */
export function momentRange(moment: OutlookMoment, { key, format }: OutlookFigure): string | null {
  const ends = [...new Set(moment.range[key]?.map(format))];
  return ends.length > 1 ? ends.join(' to ') : null;
}

export function outlookTable(outlook: Outlook): TextTable {
  const hasPeak = OUTLOOK_FIGURES.some(({ key }) => peakDiffers(outlook, key));
  const moments = hasPeak ? [outlook.usual, outlook.peak] : [outlook.usual];
  const headings = hasPeak ? ['Usual', 'Range', 'At its highest live heap', 'Range'] : ['Likeliest', 'Range'];
  return {
    columns: [{ label: 'Outlook', isText: true }, ...headings.map((label) => ({ label }))],
    rows: OUTLOOK_FIGURES.map((figure) => [
      figure.label,
      ...moments.flatMap((moment) => [momentText(moment, figure), momentRange(moment, figure) ?? '']),
    ]),
  };
}

export function outlookSentence(outlook: Outlook): string {
  const { usual, peak } = outlook;
  if (usual.peakRssBytes === null) return 'The program never collects, and its memory grows without end.';
  const parts = [
    usual.gcCpuShare !== null && `GC takes ${formatShare(usual.gcCpuShare)} of the CPU`,
    `RSS peaks at ${formatBytes(usual.peakRssBytes)}`,
  ].filter((part) => part !== false);
  const higher = peakDiffers(outlook, 'peakRssBytes')
    ? ` At its highest live heap, RSS is ${formatBytes(peak.peakRssBytes)}.`
    : '';
  return `Once the program has settled, ${listed(parts)}.${higher}`;
}
