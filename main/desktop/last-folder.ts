// Newer Electron opens every dialog in Downloads unless it is given a folder, so the last one is kept here.
import { app } from 'electron';
import { readFile, stat, writeFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';

function recordFile(): string {
  return join(app.getPath('userData'), 'last-folder');
}

/** Undefined at first, or if that folder is gone. */
export async function lastFolder(): Promise<string | undefined> {
  const folder = await readFile(recordFile(), 'utf8').catch(() => '');
  return (await stat(folder).catch(() => null))?.isDirectory() ? folder : undefined;
}

/** A profile that cannot be written only loses this convenience. */
export async function rememberFolderOf(file: string): Promise<void> {
  await writeFile(recordFile(), dirname(file)).catch(() => undefined);
}
