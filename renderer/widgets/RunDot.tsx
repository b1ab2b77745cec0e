import type { ReactNode } from 'react';
import { markersPath } from '../../engine/present/charts/geometry';
import { cssColour, type Look, looksOf } from '../../engine/present/charts/palette';

/** A run's colour and shape. */
export function RunDot({ id, look = looksOf([id])[0] }: { id: number | null; look?: Look }): ReactNode {
  const colour = cssColour(look.colour);
  return (
    <svg className="run-dot" aria-hidden width={12} height={12}>
      <path d={markersPath(look.shape, 3.5, [[6, 6]])} fill={colour} stroke={colour} strokeWidth={1.5} />
    </svg>
  );
}
