export function clamp(value: number, low: number, high: number): number {
  return Math.min(high, Math.max(low, value));
}

export function sumOf<T>(items: readonly T[], value: (item: T) => number): number {
  let total = 0;
  for (const item of items) total += value(item);
  return total;
}

export function maxOf<T>(items: readonly T[], value: (item: T) => number): number {
  let greatest = 0;
  for (const item of items) greatest = Math.max(greatest, value(item));
  return greatest;
}

/** Nearest-rank percentile of ascending values: always a value that occurred. */
export function percentileOfSorted(sorted: ArrayLike<number>, share: number): number {
  return sorted.length ? sorted[clamp(Math.ceil(share * sorted.length) - 1, 0, sorted.length - 1)] : 0;
}

/** As `percentileOfSorted`, by Hoare's selection, which is several times faster than a sort. It reorders the values. */
export function selectPercentile(values: Float64Array, share: number): number {
  if (values.length === 0) return 0;
  const rank = clamp(Math.ceil(share * values.length) - 1, 0, values.length - 1);
  for (let low = 0, high = values.length - 1; low < high;) {
    const pivot = values[(low + high) >>> 1];
    let left = low;
    let right = high;
    while (left <= right) {
      while (values[left] < pivot) left++;
      while (values[right] > pivot) right--;
      if (left > right) break;
      const moved = values[left];
      values[left++] = values[right];
      values[right--] = moved;
    }
    if (rank >= left) low = left;
    else if (rank <= right) high = right;
    else break;
  }
  return values[rank];
}

export function percentile(values: ArrayLike<number>, share: number): number {
  return percentileOfSorted(Float64Array.from(values).sort(), share);
}

export function median(values: ArrayLike<number>): number {
  return percentile(values, 0.5);
}

/** The first index in [0, length) that passes a test which, once true, stays true; else `length`. */
export function firstIndex(length: number, passes: (index: number) => boolean): number {
  let low = 0;
  let high = length;
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (passes(middle)) high = middle;
    else low = middle + 1;
  }
  return low;
}

/** The least x in [low, high] that passes a test which, once true, stays true. */
export function bisect(low: number, high: number, passes: (x: number) => boolean, steps = 48): number {
  for (let step = 0; step < steps; step++) {
    const middle = (low + high) / 2;
    if (passes(middle)) high = middle;
    else low = middle;
  }
  return high;
}

/** The standard normal's quantile, to three decimals (Abramowitz and Stegun, 26.2.23). */
export function normalQuantile(share: number): number {
  const t = Math.sqrt(-2 * Math.log(Math.min(share, 1 - share)));
  const z =
    t - (2.515517 + 0.802853 * t + 0.010328 * t * t) / (1 + t * (1.432788 + t * (0.189269 + t * 0.001308)));
  return share < 0.5 ? -z : z;
}

const GOLDEN = (Math.sqrt(5) - 1) / 2;

/** A sequence in (0, 1) that is evenly spread however many of it are taken, so a few draws already show a tail. */
export function evenDraw(index: number, offset = 0.5): number {
  const turns = offset + index * GOLDEN;
  return clamp(turns - Math.floor(turns), 1e-6, 1 - 1e-6);
}
