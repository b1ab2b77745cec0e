// Grafana writes a cell as its panel shows it, unless "Formatted data" is turned off.

export interface Cell {
  value: number;
  /** The step of its last digit. */
  resolution: number;
}

const ZERO = '0'.charCodeAt(0);
const PREFIXES = 'KMGTPE';
const WORDS: Record<string, number> = {
  K: 1e3,
  k: 1e3,
  Mil: 1e6,
  Bil: 1e9,
  Tri: 1e12,
  Quadr: 1e15,
  Quint: 1e18,
};
const SECONDS: Record<string, number> = {
  ns: 1e-9,
  µs: 1e-6,
  us: 1e-6,
  ms: 1e-3,
  s: 1,
  min: 60,
  mins: 60,
  hour: 3600,
  hours: 3600,
  day: 86400,
  days: 86400,
};
const UNITS = new Map(Object.entries({ '': 1, B: 1, '%': 1, ...WORDS, ...SECONDS }));

export function isBlank(text: string): boolean {
  return /^(?:|null|undefined|NaN|N\/A|[+-]?(?:Inf|Infinity|∞)|-)$/i.test(text);
}

function sizeOfUnit(unit: string): number | undefined {
  const [, prefix, binary] = /^([kKMGTPE])(i?)B$/.exec(unit) ?? [];
  return prefix ? (binary ? 1024 : 1000) ** (PREFIXES.indexOf(prefix.toUpperCase()) + 1) : UNITS.get(unit);
}

/** With a point for the decimal mark and no groups; null if it could be read two ways. */
function plainNumber(digits: string, commaIsDecimal: boolean): string | null {
  const text = digits.replace(/[\s']/g, '');
  const [decimal, group] = commaIsDecimal ? [',', '.'] : ['.', ','];
  const [whole, fraction, extra] = text.split(decimal);
  if (extra !== undefined) return null;
  if (whole.includes(group) && !/^-?\d{1,3}(?:[.,]\d{3})+$/.test(whole)) return null;
  return whole.replaceAll(group, '') + (fraction === undefined ? '' : `.${fraction}`);
}

/** A comma that is followed by three digits could mark thousands. */
export function showsDecimalComma(cell: string): boolean {
  return /^-?[\d.\s']*,(?:\d{1,2}|\d{4,})(?![\d,.])|^\d+(?:\.\d{3}){2}/.test(cell);
}

/** NaN unless the cell is only digits, few enough to add up exactly. Most cells are, and this is the quick way to them. */
export function wholeNumber(text: string): number {
  let value = text.length > 0 && text.length <= 15 ? 0 : NaN;
  for (let at = 0; at < text.length; at++) {
    const digit = text.charCodeAt(at) - ZERO;
    if (digit < 0 || digit > 9) return NaN;
    value = value * 10 + digit;
  }
  return value;
}

export function parseCell(text: string, commaIsDecimal: boolean): Cell | null {
  if (/^\d{1,41}$/.test(text)) return { value: Number(text), resolution: 1 };
  if (!commaIsDecimal && /^\d{1,20}\.\d{1,20}$/.test(text))
    return { value: Number(text), resolution: 10 ** (text.indexOf('.') + 1 - text.length) };
  const [, digits, exponent = '0', unit = ''] =
    /^(-?\d(?:[\d.,\s']{0,40}\d)?)(?:[eE]([+-]?\d+))?\s*([A-Za-zµ%]*)(?:\/s)?$/.exec(text) ?? [];
  const [plain, size] = [digits && plainNumber(digits, commaIsDecimal), sizeOfUnit(unit)];
  if (!plain || size === undefined) return null;
  const scale = 10 ** Number(exponent) * size;
  return { value: Number(plain) * scale, resolution: 10 ** -(plain.split('.')[1]?.length ?? 0) * scale };
}
