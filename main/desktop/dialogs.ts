import { BrowserWindow, dialog } from 'electron';
import { mkdtemp, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { basename, extname, join } from 'node:path';
import { LIMITS } from '../../engine/base/limits';
import type { NamedBytes } from '../../preload/api';
import { readSmallFile, saveFile } from '../system/files';
import { lastFolder, rememberFolderOf } from './last-folder';
import { CONFINED } from './window';

// The renderer never names a path. Every file that it reads or writes is one that the user chose here.

export async function chooseFile(window: BrowserWindow): Promise<NamedBytes | null> {
  const {
    filePaths: [path],
  } = await dialog.showOpenDialog(window, {
    title: 'Open metrics, a trace, a log, a profile, a workload, a scenario or an export',
    defaultPath: await lastFolder(),
    properties: ['openFile'],
  });
  if (!path) return null;
  await rememberFolderOf(path);
  return {
    name: basename(path),
    bytes: await readSmallFile(path, LIMITS.requestBytes, 'the app (`gclab import` streams any size)'),
  };
}

async function saveAs(
  window: BrowserWindow,
  name: string,
  content: () => Promise<Uint8Array>,
): Promise<string | null> {
  const extension = extname(name).slice(1);
  const { filePath, canceled } = await dialog.showSaveDialog(window, {
    defaultPath: join((await lastFolder()) ?? '', basename(name)),
    filters: [{ name: extension.toUpperCase(), extensions: [extension] }],
  });
  if (canceled || !filePath) return null;
  await rememberFolderOf(filePath);
  await saveFile(filePath, await content());
  return basename(filePath);
}

export function saveChosen(window: BrowserWindow, { name, bytes }: NamedBytes): Promise<string | null> {
  return saveAs(window, name, () => Promise.resolve(bytes));
}

async function printToPdf(html: Uint8Array): Promise<Uint8Array> {
  const folder = await mkdtemp(join(tmpdir(), 'gclab-pdf-'));
  const printer = new BrowserWindow({
    show: false,
    webPreferences: { ...CONFINED, javascript: false, partition: 'print' },
  });
  try {
    const page = join(folder, 'report.html');
    await writeFile(page, html);
    printer.webContents.session.webRequest.onBeforeRequest(({ resourceType }, answer) =>
      answer({ cancel: resourceType !== 'mainFrame' }),
    );
    await printer.loadFile(page);
    return await printer.webContents.printToPDF({ pageSize: 'A4', printBackground: true });
  } finally {
    printer.destroy();
    await rm(folder, { recursive: true, force: true });
  }
}

export function savePdf(window: BrowserWindow, { name, bytes }: NamedBytes): Promise<string | null> {
  return saveAs(window, name.replace(/\.html$/, '.pdf'), () => printToPdf(bytes));
}
