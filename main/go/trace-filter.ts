const COULD_BE_TRACE = /^(?:g|gc|gc \d*|gc \d+ |gc \d+ @.*|G|GC(?: \w*)?)$/;
const IS_TRACE = /^(?:gc \d+ @[\d.]+s \d+%[ -z]* \d+ P(?: \(forced\))?|GC forced)\r?\n$/;
/** A start that might be gctrace is held back this long for its end, and then let through. */
const PATIENCE_MS = 100;

/** Passes a program's stderr on, byte for byte, without the gctrace lines that it did not ask for. */
export class TraceFilter {
  private held = '';
  private atLineStart = true;
  private timer: NodeJS.Timeout | undefined;

  constructor(private readonly write: (bytes: Buffer) => void) {}

  push(chunk: Buffer): void {
    clearTimeout(this.timer);
    const lines = (this.held + chunk.toString('latin1')).split(/(?<=\n)/);
    this.held = '';
    let passed = '';
    for (const line of lines) {
      if (this.atLineStart && COULD_BE_TRACE.test(line)) this.held = line;
      else if (!this.atLineStart || !IS_TRACE.test(line)) {
        passed += line;
        this.atLineStart = line.endsWith('\n');
      }
    }
    if (passed !== '') this.write(Buffer.from(passed, 'latin1'));
    if (this.held !== '') this.timer = setTimeout(() => this.flush(), PATIENCE_MS);
  }

  flush(): void {
    clearTimeout(this.timer);
    if (this.held === '') return;
    this.write(Buffer.from(this.held, 'latin1'));
    this.held = '';
    this.atLineStart = false;
  }
}
