import { maxOf } from '../../base/maths';
import type { Range } from '../../base/units';
import type { Term } from '../glossary';
import type { Colour, Shape } from './palette';

/** A null `y` breaks a line. */
export interface Point {
  x: number;
  y: number | null;
}

export interface Box {
  x: Range;
  y: Range;
}

export interface Axis {
  domain: Range;
  ticks: number[];
  format: (value: number) => string;
  log?: boolean;
  title?: string;
  /** Its ticks are the middles of cells, so it has no grid lines. */
  categories?: boolean;
  /** Its labels are names, which need more room than figures. */
  hasNames?: boolean;
}

/** Text cannot be measured without a browser. This is a generous mean at 12 pixels, for the widest of the usual fonts. */
export const CHARACTER_WIDTH = 7.6;

/** The room that a y axis needs for its labels, in pixels. */
export function labelRoom({ hasNames, ticks, format }: Axis, usual: number): number {
  return hasNames ? Math.ceil(12 + CHARACTER_WIDTH * maxOf(ticks, (tick) => format(tick).length)) : usual;
}

interface Styled {
  /** Layers without one stay out of the legend. */
  label?: string;
  term?: Term;
  colour: Colour;
  opacity?: number;
}

export type Layer = Styled &
  (
    | { type: 'line'; points: Point[]; dash?: string; width?: number }
    | { type: 'area'; points: Point[] }
    | { type: 'boxes'; boxes: Box[]; minWidth?: number; gap?: number }
    | { type: 'markers'; points: Point[]; shape: Shape; size?: number; hollow?: boolean }
    | { type: 'stems'; points: Point[] }
  );

/** A chart as data. The app draws it with Recharts and reports as static SVG, so both show the same. */
export interface ChartSpec {
  title: string;
  term?: Term;
  x: Axis;
  y: Axis;
  /** Labels the same ticks of y again, on the right, for a layer that has another unit. */
  rightLabel?: (tick: number) => string;
  /** Back to front. */
  layers: Layer[];
  /** Shown in place of the layers when there is nothing to draw. */
  emptyText?: string;
}

export function gridTicks(axis: Axis): number[] {
  return axis.categories ? [] : axis.ticks;
}

function isEmptyLayer(layer: Layer): boolean {
  return (layer.type === 'boxes' ? layer.boxes : layer.points).length === 0;
}

/** The layers that the legend names: those that draw something, once each. */
export function legendOf({ layers, emptyText }: ChartSpec): (Layer & { label: string })[] {
  if (emptyText) return [];
  const named = layers.filter(
    (layer): layer is Layer & { label: string } => Boolean(layer.label) && !isEmptyLayer(layer),
  );
  return named.filter((layer, index) => named.findIndex(({ label }) => label === layer.label) === index);
}
