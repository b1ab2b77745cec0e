import type { ReactNode } from 'react';
import { markerPath } from '../../engine/charts/geometry';
import { cssColour, type Look, looksOf } from '../../engine/charts/palette';

/** A run's colour and shape. */
export function RunDot({ id, look = looksOf([id])[0] }: { id: number | null; look?: Look }): ReactNode {
  const colour = cssColour(look.colour);
  return (
    <svg className="run-dot" aria-hidden width={12} height={12}>
      <path d={markerPath(look.shape, 6, 6, 3.5)} fill={colour} stroke={colour} strokeWidth={1.5} />
    </svg>
  );
}
