import { contextBridge, ipcRenderer, type IpcRendererEvent } from 'electron';
import type { Progress } from './api';
import { type Bridge, CHANNELS, type Command } from './bridge';

const listeners = new Map<string, (progress: Progress) => void>();
ipcRenderer.on(CHANNELS.progress, (_, jobId: string, progress: Progress) => listeners.get(jobId)?.(progress));

const bridge: Bridge = {
  call(call, onProgress) {
    listeners.set(call.jobId, onProgress);
    return ipcRenderer.invoke(CHANNELS.call, call).finally(() => listeners.delete(call.jobId));
  },
  cancel: (jobId) => void ipcRenderer.invoke(CHANNELS.cancel, jobId),
  chooseFiles: (several) => ipcRenderer.invoke(CHANNELS.chooseFiles, several),
  takeFiles: () => ipcRenderer.invoke(CHANNELS.takeFiles),
  setTheme: (theme) => void ipcRenderer.invoke(CHANNELS.setTheme, theme),
  saveFile: (file) => ipcRenderer.invoke(CHANNELS.saveFile, file),
  savePdf: (report) => ipcRenderer.invoke(CHANNELS.savePdf, report),
  onCommand(listener) {
    const relay = (_: IpcRendererEvent, command: Command): void => listener(command);
    ipcRenderer.on(CHANNELS.command, relay);
    return () => void ipcRenderer.removeListener(CHANNELS.command, relay);
  },
};

contextBridge.exposeInMainWorld('gclab', bridge);
