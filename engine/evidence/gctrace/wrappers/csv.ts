import type { Unwrapper } from './entry';
import { type Field, isMessageField, messageLines } from './fields';

const DELIMITERS = [',', ';', '\t'];

/** Null when the row is not whole, as when a quoted cell goes on to the next line. */
function cells(row: string, delimiter: string): string[] | null {
  const cell = new RegExp(`(?:"((?:[^"]|"")*)"|([^"${delimiter}][^${delimiter}]*|))(${delimiter}|$)`, 'y');
  const found: string[] = [];
  for (let match = cell.exec(row); match; match = cell.exec(row)) {
    found.push(match[1]?.replaceAll('""', '"') ?? match[2]);
    if (match[3] === '') return found;
  }
  return null;
}

/** An unwrapper for the rows under this line, if it is the header of a console's export. */
export function csvRows(header: string): Unwrapper | null {
  if (header.length > 10_000) return null;
  for (const delimiter of DELIMITERS) {
    const names = cells(header, delimiter);
    if (!names || names.length < 2 || !names.some(isMessageField)) continue;
    return (entry) => {
      const values = entry.text.length < 100_000 ? cells(entry.text, delimiter) : null;
      if (values?.length !== names.length) return null;
      return messageLines(
        entry,
        names.map((name, index): Field => [name, values[index]]),
      );
    };
  }
  return null;
}
