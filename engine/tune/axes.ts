import { z } from 'zod';
import { COLLECTOR_IDS, type CollectorId } from '../collector/modes';
import { InputError } from '../errors';
import { formatCount } from '../format';
import { LIMITS } from '../limits';
import {
  type Gogc,
  type Gomemlimit,
  parseCollector,
  parseGogc,
  parseGomaxprocs,
  parseGomemlimit,
  type Settings,
  settingsSchema,
} from '../settings';
import { type Bytes, MiB } from '../units';

const { shape } = settingsSchema;

/** An axis that is left out keeps today's value. */
export const axesSchema = z
  .strictObject({
    gogc: z.array(shape.gogc).min(1),
    gomemlimit: z.array(shape.gomemlimit).min(1),
    collector: z.array(shape.collector).min(1),
    gomaxprocs: z.array(shape.gomaxprocs).min(1),
  })
  .partial();

export type Axes = z.infer<typeof axesSchema>;

const RANGE = /^(.+?)\.\.(.+?)(?::(x?)(.+))?$/;
const DEFAULT_STEPS = 8;

function tooMany(count: number): InputError {
  return new InputError(
    `that is ${formatCount(count)} points, and the limit is ${formatCount(LIMITS.sweepPoints)}; take larger steps`,
  );
}

/** `A..B` in even steps, `A..B:STEP`, or `A..B:xFACTOR`. Values are rounded to `grain` where the step is ours. */
function expandRange(
  [text, fromText, toText, times, stepText]: RegExpExecArray,
  parse: (text: string) => number | 'off',
  grain: number,
): number[] {
  const [from, to] = [parse(fromText), parse(toText)];
  if (from === 'off' || to === 'off' || from > to)
    throw new InputError(`"${text}" is not a range from a lower number to a higher`);
  const step =
    stepText === undefined
      ? (to - from) / (DEFAULT_STEPS - 1) || 1
      : times
        ? Number(stepText)
        : parse(stepText);
  if (step === 'off' || !(step > (times ? 1 : 0)) || (times && from === 0)) {
    throw new InputError(`"${text}" never reaches its end; write it like 50..400:50 or 25..800:x2`);
  }
  const count = Math.floor((times ? Math.log(to / from) / Math.log(step) : (to - from) / step) + 1e-9) + 1;
  if (count > LIMITS.sweepPoints) throw tooMany(count);
  const unit = (times || stepText === undefined) && from % grain === 0 ? grain : 1;
  return Array.from(
    { length: count },
    (_, index) => Math.round((times ? from * step ** index : from + step * index) / unit) * unit,
  );
}

function parseAxis<Value extends number | 'off'>(
  text: string,
  parse: (text: string) => Value,
  grain = 1,
): (Value | number)[] {
  const values = text.split(',').flatMap((item): (Value | number)[] => {
    const range = RANGE.exec(item.trim());
    return range ? expandRange(range, parse, grain) : [parse(item)];
  });
  return [...new Set(values)];
}

export const AXIS_PARSERS = {
  gogc: (text: string): Gogc[] => parseAxis(text, parseGogc),
  gomemlimit: (text: string): Gomemlimit[] => parseAxis(text, parseGomemlimit, MiB),
  gomaxprocs: (text: string): number[] => parseAxis(text, parseGomaxprocs),
  collector: (text: string): CollectorId[] =>
    text.trim() === 'all' ? [...COLLECTOR_IDS] : [...new Set(text.split(',').map(parseCollector))],
};

/** Round limits from just under a live heap to several times it, and none. */
export function limitsAround(liveBytes: Bytes): Gomemlimit[] {
  const rounded = (bytes: Bytes): Bytes => {
    const grain = Math.max(MiB, 2 ** (Math.floor(Math.log2(bytes)) - 3));
    return Math.ceil(bytes / grain) * grain;
  };
  return [
    ...new Set([1, 1.25, 1.5, 2, 3, 4, 6].map((times) => rounded((liveBytes + 8 * MiB) * times))),
    'off',
  ];
}

export function gridOf(today: Settings, axes: Axes): Settings[] {
  const {
    gogc = [today.gogc],
    gomemlimit = [today.gomemlimit],
    collector = [today.collector],
    gomaxprocs = [today.gomaxprocs],
  } = axes;
  const count = gogc.length * gomemlimit.length * collector.length * gomaxprocs.length;
  if (count > LIMITS.sweepPoints) throw tooMany(count);
  return collector.flatMap((collector) =>
    gomaxprocs.flatMap((gomaxprocs) =>
      gomemlimit.flatMap((gomemlimit) =>
        gogc.map((gogc) => ({ ...today, collector, gomaxprocs, gomemlimit, gogc })),
      ),
    ),
  );
}
