// GOGC and GOMEMLIMIT, spelled as Go spells them.
import { InputError } from '../base/errors';
import { goBytes, UNKNOWN } from '../base/format';
import { LIMITS } from '../base/limits';
import { Miswritten, suggesting } from '../base/miswritten';
import { parseBytes, parseWholeNumber } from '../base/quantities';
import { type Bytes, MiB } from '../base/units';

export type Gogc = number | 'off';
/** In bytes. */
export type Gomemlimit = Bytes | 'off';

export function parseGogc(input: string): Gogc {
  const text = input.trim();
  // Go takes any negative GOGC as off.
  if (/^(off|-[1-9]\d*)$/.test(text)) return 'off';
  if (/^off$/i.test(text)) throw new InputError(`Go reads "${text}" as 100; write off in lower case, or 100`);
  if (!/^\d+$/.test(text))
    throw new InputError(`"${text}" is not a GOGC; write a whole number such as 100, or off`);
  return parseWholeNumber(text, 0, LIMITS.gogc);
}

/** mgcpacer.go, readGOGC: what Go makes of the variable. Anything that it cannot read is 100. */
export function gogcInEnvironment(text: string): Gogc {
  const value = /^[+-]?\d+$/.test(text) ? Number(text) : NaN;
  if (text === 'off' || (value < 0 && value >= -LIMITS.gogc - 1)) return 'off';
  return Math.abs(value) <= LIMITS.gogc ? Math.abs(value) : 100;
}

export const parseGomemlimit = suggesting('2GiB', (input): Gomemlimit => {
  const text = input.trim();
  if (/^off$/i.test(text)) return 'off';
  const bytes: Bytes = parseBytes(text);
  if (!Number.isSafeInteger(Math.round(bytes)))
    throw new InputError(`"${text}" is too large; write off for no limit`);
  if (/^[\d_]*\./.test(text)) {
    throw new Miswritten('Go takes only whole numbers in GOMEMLIMIT', [goBytes(Math.round(bytes))]);
  }
  return Math.round(bytes);
});

/** "5" on the way to "512MiB" is a limit of five bytes, and would set off a death spiral at each keystroke. */
export function parseTypedLimit(text: string): Gomemlimit {
  if (/^\s*\d{1,6}\s*$/.test(text)) throw new InputError(`add a unit, such as ${text.trim()}MiB`);
  return parseGomemlimit(text);
}

export function formatGomemlimit(limit: Gomemlimit | null): string {
  return typeof limit === 'number' ? goBytes(limit) : (limit ?? UNKNOWN);
}

/** The least limit of whole MiB, with at most three significant digits, that is no lower than `bytes`. */
export function roundLimitUp(bytes: Bytes): Bytes {
  const step = 10 ** Math.max(0, Math.ceil(Math.log10(bytes / MiB)) - 3) * MiB;
  return Math.ceil(bytes / step) * step;
}
