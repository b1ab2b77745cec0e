import { type PointerEvent, type ReactNode, useState } from 'react';
import { pointStatus } from '../../engine/advise/pareto';
import { scaleOf } from '../../engine/present/charts/geometry';
import type { PointChart } from '../../engine/present/charts/sweep-charts';
import { POINT_FIGURES } from '../../engine/present/sweep-text';
import { describeSettings } from '../../engine/run/settings';
import type { Point } from '../../engine/run/sweep';
import { Chart } from '../charts/Chart';
import type { PlotArea } from '../charts/Plot';

interface Hovered {
  point: Point;
  left: number;
  top: number;
}

const REACH_PIXELS = 40;

function describe(point: Point): string {
  const figures = POINT_FIGURES.slice(0, 2).map(
    ({ key, label, format }) => point.summary && `${label} ${format(point.summary[key])}`,
  );
  return [
    describeSettings(point.settings),
    figures.filter(Boolean).join(', '),
    pointStatus(point).slice(0, 60),
  ]
    .filter(Boolean)
    .join('\n');
}

/** A chart of a sweep, in which the point nearest to the pointer can be read and opened. */
export function PointsChart({
  spec,
  onOpen,
}: {
  spec: PointChart;
  onOpen: (point: Point) => void;
}): ReactNode {
  const [hovered, setHovered] = useState<Hovered | null>(null);
  const nearest = ({ clientX, clientY, currentTarget }: PointerEvent): Hovered | null => {
    const box = currentTarget.getBoundingClientRect();
    const [x, y] = [scaleOf(spec.x, [0, box.width]), scaleOf(spec.y, [box.height, 0])];
    let best: Hovered | null = null;
    let least = REACH_PIXELS;
    for (const target of spec.targets) {
      const [left, top] = [x(target.x), y(target.y ?? 0)];
      const distance = Math.hypot(box.left + left - clientX, box.top + top - clientY);
      if (distance < least) [best, least] = [{ point: target.point, left, top }, distance];
    }
    return best;
  };
  const overlay = (area: PlotArea): ReactNode => (
    <div
      className={hovered ? 'plot-overlay pointing' : 'plot-overlay plain'}
      style={area}
      onPointerMove={(event) => setHovered(nearest(event))}
      onPointerLeave={() => setHovered(null)}
      onPointerUp={(event) => {
        const point = nearest(event)?.point;
        if (point?.summary) onOpen(point);
      }}
    >
      {hovered && (
        <>
          <div className="ring" style={{ left: hovered.left, top: hovered.top }} />
          <div
            className={hovered.left > area.width / 2 ? 'readout flipped' : 'readout'}
            style={{ left: hovered.left, top: Math.min(hovered.top, area.height - 60) }}
          >
            {describe(hovered.point)}
            {hovered.point.summary && <small>Click to open as a run</small>}
          </div>
        </>
      )}
    </div>
  );
  return <Chart spec={spec} overlay={overlay} />;
}
