import type { Range } from '../run/run';
import type { Shape } from './palette';
import type { Axis, Layer, Point } from './spec';

export type Scale = (value: number) => number;

/** An SVG path and how to paint it, in the layer's colour. */
export interface Drawing {
  path: string;
  filled: boolean;
  strokeWidth: number;
  dash?: string;
}

const LINE_WIDTH = 1.5;

export function scaleOf({ domain, log }: Axis, [from, to]: Range): Scale {
  const warp = log ? Math.log : Number;
  const [low, high] = domain.map((value) => warp(value));
  return (value) => from + ((warp(value) - low) / (high - low)) * (to - from);
}

function tenths(pixels: number): number {
  return Math.round(pixels * 10) / 10;
}

export function markerPath(shape: Shape, x: number, y: number, radius: number): string {
  const r = radius;
  const at = `M${tenths(x)} ${tenths(y)}`;
  switch (shape) {
    case 'circle':
      return `${at}m${-r} 0a${r} ${r} 0 1 0 ${2 * r} 0a${r} ${r} 0 1 0 ${-2 * r} 0`;
    case 'square':
      return `${at}m${-r} ${-r}h${2 * r}v${2 * r}h${-2 * r}z`;
    case 'triangle':
      return `${at}m0 ${-1.25 * r}l${1.25 * r} ${2.25 * r}h${-2.5 * r}z`;
    case 'diamond':
      return `${at}m0 ${-1.25 * r}l${1.25 * r} ${1.25 * r}l${-1.25 * r} ${1.25 * r}l${-1.25 * r} ${-1.25 * r}z`;
    case 'cross':
      return `${at}m${-r} ${-r}l${2 * r} ${2 * r}m0 ${-2 * r}l${-2 * r} ${2 * r}`;
  }
}

/** The unbroken stretches of a line, in pixels. */
function stretchesOf(points: Point[], x: Scale, y: Scale): Range[][] {
  const stretches: Range[][] = [[]];
  for (const point of points) {
    if (point.y === null) stretches.push([]);
    else stretches[stretches.length - 1].push([tenths(x(point.x)), tenths(y(point.y))]);
  }
  return stretches.filter((stretch) => stretch.length > 0);
}

/** A whole layer as one path, which draws far faster than an element for each point. `floor` is the x axis. */
export function drawLayer(layer: Layer, x: Scale, y: Scale, floor: number): Drawing {
  if (layer.type === 'boxes') {
    const gap = layer.gap ?? 0;
    const boxes = layer.boxes.map((box) => {
      const width = Math.max(layer.leastWidth ?? 0.5, x(box.x[1]) - x(box.x[0]) - gap);
      return `M${tenths(x(box.x[0]) + gap / 2)} ${tenths(y(box.y[0]))}h${tenths(width)}V${tenths(y(box.y[1]) + gap)}h${-tenths(width)}z`;
    });
    return { path: boxes.join(''), filled: true, strokeWidth: 0 };
  }
  const stretches = stretchesOf(layer.points, x, y);
  switch (layer.type) {
    case 'line':
      return {
        path: stretches.map((each) => `M${each.join('L')}`).join(''),
        filled: false,
        strokeWidth: layer.width ?? LINE_WIDTH,
        dash: layer.dash,
      };
    case 'area':
      return {
        path: stretches.map((each) => `M${each[0][0]},${floor}L${each.join('L')}V${floor}z`).join(''),
        filled: true,
        strokeWidth: 0,
      };
    case 'stems':
      return {
        path: stretches
          .flat()
          .map(([left, top]) => `M${left} ${floor}V${Math.min(top, floor - 1)}`)
          .join(''),
        filled: false,
        strokeWidth: 1.25,
      };
    case 'markers': {
      const outlined = layer.hollow === true || layer.shape === 'cross';
      const path = stretches
        .flat()
        .map(([left, top]) => markerPath(layer.shape, left, top, layer.size ?? 3))
        .join('');
      return { path, filled: !outlined, strokeWidth: outlined ? LINE_WIDTH : 0 };
    }
  }
}

export const SWATCH = { width: 18, height: 10 };

/** A layer's sample in a legend. */
export function drawSwatch(layer: Layer): Drawing {
  const { width, height } = SWATCH;
  const same: Scale = (value) => value;
  const middle = height / 2;
  if (layer.type === 'line')
    return drawLayer({ ...layer, points: [0, width].map((x) => ({ x, y: middle })) }, same, same, height);
  if (layer.type === 'markers') {
    return drawLayer(
      { ...layer, size: Math.min(3.5, (layer.size ?? 3) + 0.5), points: [{ x: width / 2, y: middle }] },
      same,
      same,
      height,
    );
  }
  return { path: `M3 0h12v${height}h-12z`, filled: true, strokeWidth: 0 };
}
