import { InputError } from '../../base/errors';
import { formatBytes } from '../../base/format';
import { LIMITS } from '../../base/limits';
import { detectEncoding, SNIFF_BYTES } from '../../base/text';

/** Turns chunks of bytes, in any Unicode encoding and with any line ending, into numbered lines. */
export class LineSplitter {
  lineCount = 0;
  private decoder: TextDecoder | null = null;
  private undecided: number[] = [];
  private unfinished = '';
  private endedInReturn = false;

  constructor(private readonly onLine: (text: string, line: number) => void) {}

  pushBytes(bytes: Uint8Array): void {
    if (this.decoder) return this.pushText(this.decoder.decode(bytes, { stream: true }));
    const start = [...this.undecided, ...bytes.subarray(0, SNIFF_BYTES)];
    if (start.length < 4) {
      this.undecided = start;
      return;
    }
    this.decoder = new TextDecoder(detectEncoding(Uint8Array.from(start)));
    this.pushBytes(Uint8Array.from(this.undecided.splice(0)));
    this.pushBytes(bytes);
  }

  pushText(chunk: string): void {
    // NULs are what is left of UTF-32, or of UTF-16 appended to a file of another encoding.
    let text = chunk.includes('\0') ? chunk.replaceAll('\0', '') : chunk;
    if (text === '') return;
    if (this.endedInReturn) text = text.replace(/^\r?\n/, '');
    this.endedInReturn = text.endsWith('\r');
    if (text.includes('\r')) text = text.replace(/\r{1,2}\n|\r/g, '\n');
    let from = 0;
    for (let end = text.indexOf('\n'); end >= 0; end = text.indexOf('\n', from)) {
      this.onLine(this.unfinished + text.slice(from, end), ++this.lineCount);
      this.unfinished = '';
      from = end + 1;
    }
    this.unfinished += text.slice(from);
    if (this.unfinished.length > LIMITS.logLineBytes) {
      throw new InputError(
        `line ${this.lineCount + 1} passes the limit of ${formatBytes(LIMITS.logLineBytes)}; export the log with one record on each line`,
      );
    }
  }

  finish(): void {
    this.pushText(this.decoder ? this.decoder.decode() : String.fromCharCode(...this.undecided));
    if (this.unfinished !== '') this.onLine(this.unfinished, ++this.lineCount);
    this.unfinished = '';
  }
}
