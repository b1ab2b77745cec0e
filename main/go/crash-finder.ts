import { StringDecoder } from 'node:string_decoder';

const CRASH = /^(?:panic|fatal error): /;
const MAX_LINE_CHARS = 1000;

/** Keeps the line that says why a Go program crashed. The stacks that follow it may run to megabytes. */
export class CrashFinder {
  line: string | null = null;
  private unfinished = '';
  private readonly decoder = new StringDecoder();

  push(chunk: Buffer): void {
    const lines = (this.unfinished + this.decoder.write(chunk)).split('\n');
    this.unfinished = (lines.pop() ?? '').slice(0, MAX_LINE_CHARS);
    this.line = lines.findLast((line) => CRASH.test(line))?.trimEnd() ?? this.line;
  }
}
