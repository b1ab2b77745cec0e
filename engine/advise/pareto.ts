import type { Point } from '../run/sweep';

export function isOutOfMemory({ summary }: Point): boolean {
  return summary !== null && summary.outOfMemoryAtSeconds !== null;
}

/** It ran to the end, in good health, and kept its objects. */
export function isViable(point: Point): boolean {
  return point.summary?.lostObjects === 0 && !isOutOfMemory(point) && !point.deathSpiral;
}

/** The viable points that no other beats on both peak memory and GC CPU, from the least memory up. */
export function paretoFront(points: Point[]): Point[] {
  const memory = (point: Point): number => point.summary?.peakMemoryBytes ?? 0;
  const cpu = (point: Point): number => point.summary?.gcCpuSeconds ?? 0;
  const front: Point[] = [];
  for (const point of points.filter(isViable).sort((a, b) => memory(a) - memory(b) || cpu(a) - cpu(b))) {
    if (front.length === 0 || cpu(point) < cpu(front[front.length - 1])) front.push(point);
  }
  return front;
}

export function pointStatus(point: Point): string {
  if (point.refused) return `refused: ${point.refused}`;
  if (isOutOfMemory(point)) return 'out of memory';
  if (point.deathSpiral) return 'death spiral';
  return point.summary?.lostObjects === 0 ? '' : 'loses objects';
}
