import { expect, test } from 'vitest';
import { CrashFinder } from './crash-finder';

test.each([
  [['starting\npan', 'ic: x\n\ngoroutine 1 [running]:\n', '\tmain.go:10\n'.repeat(9999)], 'panic: x'],
  [['fatal error: concurrent map writes\r\n\tmain.go:10\r\n'], 'fatal error: concurrent map writes'],
  [['http: panic: served\n'], null],
])('the line of a crash is found across chunks (%#)', (chunks, line) => {
  const finder = new CrashFinder();
  for (const chunk of chunks) finder.push(Buffer.from(chunk));
  expect(finder.line).toBe(line);
});
