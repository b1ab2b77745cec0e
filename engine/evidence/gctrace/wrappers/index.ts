import type { Entry, Unwrapper } from './entry';
import { repairText, withoutColours } from './escapes';
import { jsonLine } from './json';
import { logfmt } from './logfmt';
import { cloudFoundry, compose, cri, kubectl, syslog, timestamp } from './prefixes';

/** To read another kind of wrapper, write its function and add it here. The first that fits is used. */
const UNWRAPPERS: Unwrapper[] = [jsonLine, cri, cloudFoundry, syslog, timestamp, kubectl, compose, logfmt];
const MAX_LAYERS = 8;

/** Peels wrappers off, in any order and nesting, down to what the program wrote. */
export function unwrap(wrapped: Entry, layers = 0): Entry[] {
  const entry = { ...wrapped, text: withoutColours(wrapped.text) };
  if (layers < MAX_LAYERS && !entry.text.startsWith('gc ')) {
    for (const unwrapper of UNWRAPPERS) {
      const inner = unwrapper(entry);
      if (inner) return inner.flatMap((each) => unwrap(each, layers + 1));
    }
  }
  return [{ ...entry, text: repairText(entry.text) }];
}
