const TEXT_KEYS = new Set(['name', 'description', '$schema']);
const NUMBER = /^\s*-?\d+(?:\.\d+)?(?:e[+-]?\d+)?\s*$/i;

/** Templates and generators quote numbers, and write null or "" for a key that is not set. */
export function withPlainValues(value: unknown): unknown {
  if (typeof value === 'string') return NUMBER.test(value) ? Number(value) : value;
  if (Array.isArray(value)) return value.map(withPlainValues);
  if (typeof value !== 'object' || value === null) return value;
  const set = Object.entries(value as Record<string, unknown>).filter(
    ([, item]) => item !== null && item !== '',
  );
  return Object.fromEntries(
    set.map(([key, item]) => [key, TEXT_KEYS.has(key) ? item : withPlainValues(item)]),
  );
}
