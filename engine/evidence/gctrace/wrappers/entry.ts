/** A line of the program's output, and what its wrappers said about it. */
export interface Entry {
  text: string;
  /** Names the process or container, when a wrapper does. */
  source: string;
  /** The wrapper's timestamp. Two copies of one line have the same. */
  stamp: string;
}

/** Takes one layer off. Null when the entry is not wrapped in this way. */
export type Unwrapper = (entry: Entry) => Entry[] | null;

export function inside(outer: Entry, text: string, source = '', stamp = ''): Entry {
  return { text, source: [outer.source, source].filter(Boolean).join(' '), stamp: outer.stamp || stamp };
}
