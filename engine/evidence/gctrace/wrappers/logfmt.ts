import type { Unwrapper } from './entry';
import { type Field, messageLines } from './fields';
import { parseJson } from './json';

const PAIR = /(?<![\w.@-])([\w.@-]+)=("(?:[^"\\]|\\.)*"|[^\s"]*)/g;

export const logfmt: Unwrapper = (entry) => {
  if (!/^[\w.@-]+=/.test(entry.text) || entry.text.length > 100_000) return null;
  const fields = [...entry.text.matchAll(PAIR)].map(([, name, value]): Field => [
    name,
    value.startsWith('"') ? String(parseJson(value) ?? value.slice(1, -1)) : value,
  ]);
  // An unquoted message, or text after the pairs, is only a prefix away from being a plain line.
  if (/\bgc ?\d/.test(entry.text.replace(PAIR, '').concat(entry.text.match(/=gc \d/)?.[0] ?? '')))
    return null;
  const lines = messageLines(entry, fields);
  return lines.length > 0 ? lines : null;
};
