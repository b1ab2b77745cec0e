import { range, tickStep } from 'd3-array';
import { byteUnit, formatCount, formatSeconds, timeUnit } from '../../base/format';
import type { Bytes, Range, Seconds, Share } from '../../base/units';
import type { Unit } from '../../run/figures';
import type { Axis } from './spec';

interface TickUnit {
  size: number;
  suffix: string;
}

/** With more than this many times the steps that were asked for, labels run into each other. */
const CROWDED = 1.5;

/** Ticks that are round in `unit`. With `extend`, the domain grows to end on one. */
function linearAxis([from, to]: Range, unit: TickUnit, count: number, extend: boolean, minStep = 0): Axis {
  const stepFor = (ticks: number): number =>
    Math.max(minStep, tickStep(from / unit.size, to / unit.size, ticks));
  const isCrowded = Math.ceil((to - from) / unit.size / stepFor(count) - 1e-9) > count * CROWDED;
  const step = stepFor(extend && isCrowded ? count / CROWDED : count);
  const last = extend ? Math.ceil(to / unit.size / step - 1e-9) : Math.floor(to / unit.size / step + 1e-9);
  const decimals = Math.max(0, -Math.floor(Math.log10(step) + 1e-9));
  const digits = new Intl.NumberFormat('en-US', { maximumFractionDigits: Math.min(decimals, 12) });
  return {
    domain: [from, extend ? last * step * unit.size : to],
    ticks: range(Math.ceil(from / unit.size / step - 1e-9), last + 1).map(
      // Adding zero turns -0 into 0.
      (index) => index * step * unit.size + 0,
    ),
    format: (value) => digits.format(value / unit.size) + unit.suffix,
  };
}

export function bytesAxis(most: Bytes, count = 5): Axis {
  const top = Math.max(most, 1024);
  const inUnitOf = (size: Bytes): Axis => {
    const { name, bytes } = byteUnit(size);
    return linearAxis([0, top], { size: bytes, suffix: ` ${name}` }, count, true);
  };
  const { bytes: unit } = byteUnit(top / 2);
  // A label such as "1,500 MiB" is too wide for its place.
  return inUnitOf(unit).domain[1] < 1000 * unit ? inUnitOf(unit) : inUnitOf(unit * 1024);
}

export function durationAxis(most: Seconds, count = 2): Axis {
  const top = Math.max(most, 1e-6);
  const { name, seconds } = timeUnit(top);
  return linearAxis([0, top], { size: seconds, suffix: ` ${name}` }, count, true);
}

export function shareAxis(most: Share, count = 2): Axis {
  return linearAxis([0, Math.min(1, Math.max(most, 1e-4))], { size: 0.01, suffix: '%' }, count, true);
}

export function countAxis(most: number, count = 3): Axis {
  return linearAxis([0, Math.max(most, 1)], { size: 1, suffix: '' }, count, true, 1);
}

export function timeAxis(window: Range): Axis {
  // A narrow window late in a run would need many digits in a large unit, or long numbers in a small one.
  const { name, seconds } = timeUnit(Math.max(window[1] - window[0], Math.min(window[1], 1)));
  return linearAxis(window, { size: seconds, suffix: ` ${name}` }, 7, false);
}

/** Times on both sides of one moment. */
export function offsetAxis(window: Range): Axis {
  const { name, seconds } = timeUnit(window[1] - window[0]);
  return linearAxis(window, { size: seconds, suffix: ` ${name}` }, 7, false);
}

export function cycleAxis(window: Range): Axis {
  return {
    ...linearAxis(window, { size: 1, suffix: '' }, 7, false, 1),
    format: (n) => `gc ${formatCount(n)}`,
  };
}

/** From one power of ten to another, with at most `count` ticks. */
export function logDurationAxis([from, to]: Range, count = 6): Axis {
  const low = Math.floor(Math.log10(from) + 1e-9);
  const high = Math.max(low + 1, Math.ceil(Math.log10(to) - 1e-9));
  return {
    domain: [10 ** low, 10 ** high],
    ticks: range(low, high + 1, Math.ceil((high - low + 1) / count)).map((power) => 10 ** power),
    format: (seconds) => (seconds >= 600 ? `${formatCount(seconds)} s` : formatSeconds(seconds * (1 + 1e-9))),
    log: true,
  };
}

/** Evenly spaced labels; label i stands at i + 0.5. */
export function categoryAxis(labels: string[], title: string, most = 12): Axis {
  return {
    domain: [0, Math.max(1, labels.length)],
    ticks: range(0, labels.length, Math.ceil(labels.length / most)).map((index) => index + 0.5),
    format: (value) => labels[Math.floor(value)] ?? '',
    title,
    categories: true,
  };
}

export const AXES_BY_UNIT: Record<Unit, (most: number, count: number) => Axis> = {
  count: countAxis,
  bytes: bytesAxis,
  seconds: durationAxis,
  share: shareAxis,
};
