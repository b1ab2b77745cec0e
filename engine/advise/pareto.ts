import type { Point } from '../run/sweep';
import { judgedSummary } from './point';

/** With GOGC off and no limit, nothing ever stops the heap. */
function isUnbounded({ steady }: Point): boolean {
  return steady?.peakMemoryBytes === null;
}

/** It ran to the end, in good health, and kept its objects. */
export function isViable(point: Point): boolean {
  return point.summary?.lostObjects === 0 && !point.outOfMemory && !isUnbounded(point) && !point.deathSpiral;
}

/** The viable points that no other beats on both peak memory and GC CPU, from the least memory up. */
export function paretoFront(points: Point[]): Point[] {
  const memory = (point: Point): number => judgedSummary(point)?.peakMemoryBytes ?? 0;
  const cpu = (point: Point): number =>
    (point.steady && judgedSummary(point)?.gcCpuShare) ?? point.summary?.gcCpuSeconds ?? 0;
  const front: Point[] = [];
  for (const point of points.filter(isViable).sort((a, b) => memory(a) - memory(b) || cpu(a) - cpu(b))) {
    if (front.length === 0 || cpu(point) < cpu(front[front.length - 1])) front.push(point);
  }
  return front;
}

export function pointStatus(point: Point): string {
  if (point.refused) return `refused: ${point.refused}`;
  if (point.outOfMemory) return 'out of memory';
  if (isUnbounded(point)) return 'grows without end';
  if (point.deathSpiral) return 'death spiral';
  return point.summary?.lostObjects === 0 ? '' : 'loses objects';
}
