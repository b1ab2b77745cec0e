import { type PointerEvent, type ReactNode, useState } from 'react';
import { scaleOf } from '../../engine/present/charts/geometry';
import type { PointChart } from '../../engine/present/charts/sweep-charts';
import { Chart } from '../charts/Chart';
import type { PlotArea } from '../charts/Plot';

interface Hovered<Marked> {
  point: Marked;
  left: number;
  top: number;
}

const REACH_PIXELS = 40;

interface Props<Marked> {
  spec: PointChart<Marked>;
  /** The lines to show beside the pointer. */
  describe: (point: Marked) => string[];
  canOpen?: (point: Marked) => boolean;
  onOpen: (point: Marked) => void;
}

/** A chart of settings, in which the point nearest to the pointer can be read and opened. */
export function PointsChart<Marked>({
  spec,
  describe,
  canOpen = () => true,
  onOpen,
}: Props<Marked>): ReactNode {
  const [hovered, setHovered] = useState<Hovered<Marked> | null>(null);
  const nearest = ({ clientX, clientY, currentTarget }: PointerEvent): Hovered<Marked> | null => {
    const box = currentTarget.getBoundingClientRect();
    const [x, y] = [scaleOf(spec.x, [0, box.width]), scaleOf(spec.y, [box.height, 0])];
    let best: Hovered<Marked> | null = null;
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
        if (point && canOpen(point)) onOpen(point);
      }}
    >
      {hovered && (
        <>
          <div className="ring" style={{ left: hovered.left, top: hovered.top }} />
          <div
            className={hovered.left > area.width / 2 ? 'readout flipped' : 'readout'}
            style={{ left: hovered.left, top: Math.min(hovered.top, area.height - 60) }}
          >
            {describe(hovered.point).filter(Boolean).join('\n')}
            {canOpen(hovered.point) && <small>Click to open as a run</small>}
          </div>
        </>
      )}
    </div>
  );
  return <Chart spec={spec} overlay={overlay} />;
}
