import type { Range } from '../../base/units';
import type { Point } from './spec';

/** About two pixels each on a wide chart. */
export const COLUMNS = 400;

/** Thins a series, given in order of x, to the highest and lowest point of each column, so no peak is lost. */
export class Thinner {
  private readonly points: Point[] = [];
  private column = NaN;
  private count = 0;
  private readonly first: Held = { x: 0, y: 0, order: 0 };
  private readonly low: Held = { x: 0, y: 0, order: 0 };
  private readonly high: Held = { x: 0, y: 0, order: 0 };
  private readonly last: Held = { x: 0, y: 0, order: 0 };
  private readonly origin: number;
  private readonly columnsPerUnit: number;

  /** With `peaksOnly`, a column keeps its highest point alone. Otherwise its first and last stay too. */
  constructor(
    [from, to]: Range,
    private readonly peaksOnly = false,
    columns = COLUMNS,
  ) {
    this.origin = from;
    this.columnsPerUnit = columns / (to - from);
  }

  add(x: number, y: number | null): void {
    const column = Math.floor((x - this.origin) * this.columnsPerUnit);
    if (column !== this.column || y === null) this.flush();
    this.column = column;
    if (y === null) {
      if (this.points.at(-1)?.y != null) this.points.push({ x, y });
      return;
    }
    if (this.count === 0) set(this.first, x, y, this.count);
    if (this.count === 0 || y < this.low.y) set(this.low, x, y, this.count);
    if (this.count === 0 || y > this.high.y) set(this.high, x, y, this.count);
    set(this.last, x, y, this.count);
    this.count++;
  }

  finish(): Point[] {
    this.flush();
    return this.points;
  }

  private flush(): void {
    if (this.count === 0) return;
    const kept = this.peaksOnly
      ? [this.high]
      : [this.first, this.low, this.high, this.last].sort((a, b) => a.order - b.order);
    kept.forEach(({ x, y, order }, index) => {
      if (order !== kept[index - 1]?.order) this.points.push({ x, y });
    });
    this.count = 0;
  }
}

interface Held {
  x: number;
  y: number;
  /** Points can share an x, as at the fall of a sawtooth. */
  order: number;
}

function set(held: Held, x: number, y: number, order: number): void {
  held.x = x;
  held.y = y;
  held.order = order;
}
