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
  /** A name to write beside each point, where there is room. */
  nameOf?: (point: Marked) => string;
  canOpen?: (point: Marked) => boolean;
  onOpen: (point: Marked) => void;
}

const NAME_BOX = { width: 72, height: 14 };

function Names<Marked>({
  spec,
  area,
  nameOf,
}: Required<Pick<Props<Marked>, 'spec' | 'nameOf'>> & { area: PlotArea }): ReactNode {
  const [x, y] = [scaleOf(spec.x, [0, area.width]), scaleOf(spec.y, [area.height, 0])];
  const placed: { left: number; top: number; name: string }[] = [];
  for (const target of spec.targets) {
    const [left, top] = [
      Math.min(x(target.x), area.width - NAME_BOX.width),
      Math.max(y(target.y ?? 0), NAME_BOX.height),
    ];
    const isClear = placed.every(
      (other) => Math.abs(other.left - left) > NAME_BOX.width || Math.abs(other.top - top) > NAME_BOX.height,
    );
    if (isClear) placed.push({ left, top, name: nameOf(target.point) });
  }
  return placed.map(({ name, ...place }, index) => (
    <span key={index} className="point-name" style={place}>
      {name}
    </span>
  ));
}

/** A chart of settings, in which the point nearest to the pointer can be read and opened. */
export function PointsChart<Marked>({
  spec,
  describe,
  nameOf,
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
      {nameOf && <Names spec={spec} area={area} nameOf={nameOf} />}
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
