import { useEffect, useState } from 'react';
import type { Command } from '../../preload/bridge';
import { bridge, unwrap } from '../carrier/client';
import { readBrowserFile, textFile } from '../carrier/files';
import { runExperiment } from '../compare/state';
import { runAndStore, saveWorkload } from '../lab/actions';
import { chooseFile } from '../shell/files';
import { attempt, goTo, notify, useShell } from '../shell/shell';
import { openFiles } from './opening';

function obey(command: Command): void {
  if (command === 'open') void chooseFile((file) => openFiles([file]));
  else if (command === 'save-workload') void saveWorkload();
  else if (command === 'export' && !document.querySelector('[data-export]:enabled'))
    notify('warning', 'There is nothing on this screen to export.');
  else if (command === 'export' || command === 'record' || command === 'attach')
    useShell.setState({ dialog: command });
  else if (command === 'run' && useShell.getState().screen === 'compare') void runExperiment('model');
  else if (command === 'run') {
    goTo('lab');
    void runAndStore();
  } else goTo(command);
}

async function openAll(files: File[]): Promise<void> {
  const read = await Promise.all(
    files.map((file) => attempt(async () => unwrap(await readBrowserFile(file)))),
  );
  await openFiles(read.filter((file) => file !== undefined));
}

function onPaste({ target, clipboardData }: ClipboardEvent): void {
  if (target instanceof Element && target.closest('input, textarea, [contenteditable]')) return;
  const text = clipboardData?.getData('text');
  if (clipboardData?.files.length) void openAll([...clipboardData.files]);
  else if (text) void openFiles([textFile('pasted text', text)]);
}

/** Listens for menu commands, and for dropped and pasted files. True while a file is held over the window. */
export function useIncoming(): boolean {
  const [dragging, setDragging] = useState(false);
  useEffect(() => {
    const listening = new AbortController();
    const options = { signal: listening.signal, capture: true };
    const onFiles = (type: 'dragover' | 'drop', handle: (files: File[]) => void): void =>
      window.addEventListener(
        type,
        (event) => {
          if (!event.dataTransfer?.types.includes('Files')) return;
          event.preventDefault();
          event.stopPropagation();
          setDragging(type === 'dragover');
          handle([...event.dataTransfer.files]);
        },
        options,
      );
    onFiles('dragover', () => undefined);
    onFiles('drop', (files) => void openAll(files));
    window.addEventListener('dragleave', (event) => event.relatedTarget || setDragging(false), options);
    window.addEventListener('paste', onPaste, options);
    listening.signal.addEventListener('abort', bridge.onCommand(obey));
    return () => listening.abort();
  }, []);
  return dragging;
}
