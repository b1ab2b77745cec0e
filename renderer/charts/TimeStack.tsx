import { ZoomOut } from 'lucide-react';
import { type CSSProperties, type KeyboardEvent, type PointerEvent, type ReactNode, useState } from 'react';
import { clamp } from '../../engine/base/maths';
import type { Range } from '../../engine/base/units';
import type { ChartSpec } from '../../engine/present/charts/spec';
import { Chart } from './Chart';
import type { PlotArea } from './Plot';

interface Props {
  charts: { spec: ChartSpec; className: string }[];
  extent: Range;
  /** Null shows everything. */
  zoom: Range | null;
  onZoom: (zoom: Range | null) => void;
  /** The lines to show beside the cursor. */
  readout: (x: number) => string[];
  onPick?: (x: number) => void;
  /** The arrow keys. Without it they pan. */
  onStep?: (step: number) => void;
  highlight?: Range | null;
}

/** A shorter drag, as a share of the width, is a click. */
const MIN_DRAG = 0.006;
const MAX_ZOOM = 1e7;

/** Charts on one time axis, with one zoom and one cursor. */
export function TimeStack({
  charts,
  extent,
  zoom,
  onZoom,
  readout,
  onPick,
  onStep,
  highlight,
}: Props): ReactNode {
  const [cursor, setCursor] = useState<{ at: number; chart: number } | null>(null);
  const [dragFrom, setDragFrom] = useState<number | null>(null);
  const [from, to] = zoom ?? extent;
  const valueAt = (share: number): number => from + share * (to - from);
  const shareOf = (value: number): number => (value - from) / (to - from);
  const pointerShare = ({ clientX, currentTarget }: PointerEvent): number => {
    const { left, width } = currentTarget.getBoundingClientRect();
    return clamp((clientX - left) / width, 0, 1);
  };

  const zoomTo = (centre: number, wanted: number): void => {
    const whole = extent[1] - extent[0];
    const width = Math.max(wanted, whole / MAX_ZOOM);
    const start = clamp(centre - width / 2, extent[0], extent[1] - width);
    onZoom(width >= whole ? null : [start, start + width]);
  };
  const release = (event: PointerEvent): void => {
    const at = pointerShare(event);
    if (dragFrom === null) return;
    if (Math.abs(at - dragFrom) < MIN_DRAG) onPick?.(valueAt(at));
    else zoomTo(valueAt((at + dragFrom) / 2), Math.abs(at - dragFrom) * (to - from));
    setDragFrom(null);
  };
  const onKeyDown = (event: KeyboardEvent): void => {
    if (event.target !== event.currentTarget || event.ctrlKey || event.metaKey) return;
    const step = { ArrowLeft: -1, ArrowRight: 1 }[event.key];
    const factor = { '+': 0.5, '=': 0.5, '-': 2, '0': Infinity, Escape: Infinity }[event.key];
    if (factor) zoomTo(highlight ? (highlight[0] + highlight[1]) / 2 : valueAt(0.5), (to - from) * factor);
    else if (step && onStep && !event.shiftKey) onStep(step);
    else if (step) zoomTo(valueAt(0.5 + step / 4), to - from);
    else return;
    event.preventDefault();
  };

  const band = (a: number, b: number): CSSProperties => ({
    left: `${Math.min(a, b) * 100}%`,
    width: `${Math.abs(b - a) * 100}%`,
  });
  const overlay = (area: PlotArea, chart: number): ReactNode => (
    <div
      className="plot-overlay"
      style={area}
      onPointerMove={(event) => setCursor({ at: pointerShare(event), chart })}
      onPointerLeave={() => setCursor(null)}
      onPointerDown={(event) => {
        event.currentTarget.setPointerCapture(event.pointerId);
        setDragFrom(pointerShare(event));
      }}
      onPointerUp={release}
      onDoubleClick={() => onZoom(null)}
    >
      {highlight && highlight[1] >= from && highlight[0] <= to && (
        <div
          className="highlight"
          style={band(Math.max(0, shareOf(highlight[0])), Math.min(1, shareOf(highlight[1])))}
        />
      )}
      {cursor && <div className="cursor" style={band(dragFrom ?? cursor.at, cursor.at)} />}
      {cursor?.chart === chart && dragFrom === null && (
        <div
          className={cursor.at > 0.6 ? 'readout flipped' : 'readout'}
          style={{ left: `${cursor.at * 100}%` }}
        >
          {readout(valueAt(cursor.at)).join('\n')}
          <small>{`${onPick ? 'Click to explain, drag' : 'Drag'} to zoom`}</small>
        </div>
      )}
    </div>
  );

  return (
    <div
      className="time-stack"
      tabIndex={0}
      role="group"
      aria-label="Charts over time. Arrow keys move, plus and minus zoom."
      onKeyDown={onKeyDown}
    >
      {charts.map(({ spec, className }, index) => (
        <Chart
          key={index}
          spec={spec}
          className={className}
          xLabels={charts.slice(index + 1).every((later) => later.spec.emptyText)}
          overlay={(area) => overlay(area, index)}
        />
      ))}
      {zoom && (
        <button className="button reset-zoom" onClick={() => onZoom(null)}>
          <ZoomOut /> Reset zoom
        </button>
      )}
    </div>
  );
}
