import { type DSV, dsvFormat } from 'd3-dsv';

/** Turns pieces of a CSV, which may be cut anywhere, into rows. */
export class CsvRows {
  private readonly format: DSV;
  private unfinished = '';
  private isInQuotes = false;

  constructor(
    delimiter: string,
    private readonly onRow: (cells: string[]) => void,
  ) {
    this.format = dsvFormat(delimiter);
  }

  push(text: string): void {
    const end = this.endOfRows(text);
    if (end > 0) {
      this.parse(this.unfinished + text.slice(0, end));
      this.unfinished = '';
    }
    this.unfinished += text.slice(end);
  }

  end(): void {
    this.parse(this.unfinished);
  }

  /** Just after the last line end that is not in quotes; 0 if there is none. */
  private endOfRows(text: string): number {
    let end = 0;
    // A return at the very end may be half of a CRLF.
    for (const { 0: mark, index } of text.matchAll(/"|\r?\n|\r(?!$)/g)) {
      if (mark === '"') this.isInQuotes = !this.isInQuotes;
      else if (!this.isInQuotes) end = index + mark.length;
    }
    return end;
  }

  private parse(text: string): void {
    // A row that is answered with null is not kept.
    this.format.parseRows(text, (cells) => {
      this.onRow(cells);
      return null;
    });
  }
}
