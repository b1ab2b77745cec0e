import type { SeriesTable } from '../series-table';

export interface Page {
  text: string;
  /** Unix seconds if it is known when the page was fetched, or else a name that no other page has. */
  moment: number | string;
  warn: (message: string) => void;
}

/** Takes a page in pieces that may be cut anywhere. Either call may throw an InputError. */
export interface PageStream {
  push(text: string): void;
  end(): void;
}

/** One way of writing metrics down. */
export interface Format {
  /** By the start of the text. */
  recognises(start: string): boolean;
  /** Throws an InputError that names the place, if the text cannot be read. */
  read(page: Page, table: SeriesTable): void;
  /** Set if a long page need not be held whole. The first piece holds the start by which it was recognised. */
  stream?(page: Omit<Page, 'text'>, table: SeriesTable): PageStream;
}

/** The moment of one of several snapshots that follow each other in a page. */
export function momentOf({ moment }: Pick<Page, 'moment'>, index: number): number | string {
  return index === 0 ? moment : `${moment} ${index}`;
}
