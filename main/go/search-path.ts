import { homedir } from 'node:os';
import { delimiter, join } from 'node:path';

/** Go's own installer comes first, then Homebrew, MacPorts, Debian, Snap and the version managers. */
const UNIX_FOLDERS = [
  '/usr/local/go/bin',
  '/opt/homebrew/bin',
  '/usr/local/bin',
  '/opt/local/bin',
  '/usr/lib/go/bin',
  '/snap/bin',
];
const HOME_FOLDERS = ['.local/share/mise/shims', '.asdf/shims'];

/** An app that was not started from a shell lacks the shell's PATH. This adds the usual homes of Go after what it has. */
export function pathWithGo({ PATH = '', GOROOT, ProgramFiles }: NodeJS.ProcessEnv): string {
  const usual = ProgramFiles
    ? [join(ProgramFiles, 'Go', 'bin')]
    : [...UNIX_FOLDERS, ...HOME_FOLDERS.map((folder) => join(homedir(), folder))];
  const folders = [...PATH.split(delimiter), GOROOT && join(GOROOT, 'bin'), ...usual];
  return [...new Set(folders.filter(Boolean))].join(delimiter);
}
