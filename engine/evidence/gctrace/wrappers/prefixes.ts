import { inside, type Unwrapper } from './entry';

const ISO_TIME = String.raw`\d{4}-\d\d-\d\d[T ]\d\d:\d\d:\d\d(?:[.,]\d+)?(?:Z|[+-]\d\d:?\d\d)?`;
const SYSLOG_TIME = String.raw`(?:[A-Z][a-z]{2} [ \d]\d \d\d:\d\d:\d\d(?:\.\d+)?|${ISO_TIME}|\[ *\d+\.\d+\])`;

/** A wrapper that only puts something in front. Its pattern may have the groups `source` and `stamp`. */
function prefix(pattern: string): Unwrapper {
  const start = new RegExp(`^${pattern}`);
  return (entry) => {
    const match = start.exec(entry.text);
    return (
      match && [inside(entry, entry.text.slice(match[0].length), match.groups?.source, match.groups?.stamp)]
    );
  };
}

export const cri = prefix(`(?<stamp>${ISO_TIME}) (?:stdout|stderr) [PF](?: |$)`);
export const kubectl = prefix(String.raw`\[(?<source>pod/[^\]\s]+)\] `);
export const compose = prefix(String.raw`(?<source>[A-Za-z][\w.-]{0,200}) +\| ?`);
/** journald, syslog and Heroku. */
export const syslog = prefix(
  String.raw`(?<stamp>${SYSLOG_TIME}) (?<source>(?:[\w.-]+ )?[\w./@-]+\[[\w.]+\]):(?: |$)`,
);
export const cloudFoundry = prefix(
  String.raw` *(?<stamp>${ISO_TIME}) \[(?<source>[A-Z]+(?:/[\w-]+)+)\] (?:OUT|ERR) `,
);
/** `kubectl logs --timestamps` and the like. It comes after the wrappers that start with a time. */
export const timestamp = prefix(String.raw`(?<stamp>${ISO_TIME})[ \t]`);
