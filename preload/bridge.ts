import type { Method, NamedBytes, Progress, Reply } from './api';

export const CHANNELS = {
  call: 'lab:call',
  cancel: 'lab:cancel',
  progress: 'lab:progress',
  chooseFiles: 'shell:choose-files',
  takeFiles: 'shell:take-files',
  setTheme: 'shell:set-theme',
  saveFile: 'shell:save-file',
  savePdf: 'shell:save-pdf',
  command: 'shell:command',
} as const;

export const SCREENS = ['lab', 'compare', 'tune', 'profile', 'microscope', 'history', 'survey'] as const;
export type Screen = (typeof SCREENS)[number];

export const THEMES = ['system', 'light', 'dark'] as const;
export type Theme = (typeof THEMES)[number];

export const DIALOGS = ['attach', 'record', 'figures', 'export', 'new-workload', 'help', 'about'] as const;

/** What a menu item or its shortcut asks the window to do. */
export type Command =
  | 'open'
  | 'take-files'
  | 'save-workload'
  | 'run'
  | 'undo'
  | 'redo'
  | `theme-${Theme}`
  | (typeof DIALOGS)[number]
  | Screen;

/** An experiment comes with the workload files that it names, where the carrier can read them. */
export type ChosenFile = NamedBytes & { beside?: NamedBytes[] };

export interface Call {
  /** Chosen by the caller, who can cancel by it. */
  jobId: string;
  method: Method;
  params: unknown;
}

/** What the renderer needs of its carrier. The preload script gives it over IPC; a browser gets it over HTTP. */
export interface Bridge {
  call(call: Call, onProgress: (progress: Progress) => void): Promise<Reply<unknown>>;
  cancel(jobId: string): void;
  /** None when the user backs out. */
  chooseFiles(several: boolean): Promise<Reply<ChosenFile>[]>;
  /** Those that came from the command line or the system since it last asked. */
  takeFiles(): Promise<Reply<ChosenFile>[]>;
  /** For the window's frame and menus. The page colours itself. */
  setTheme(theme: Theme): void;
  /** Gives the name saved under. */
  saveFile(file: NamedBytes): Promise<Reply<string | null>>;
  /** Prints an HTML report. Only the desktop has it, and only there can a program be recorded. */
  savePdf: ((report: NamedBytes) => Promise<Reply<string | null>>) | null;
  /** Returns how to stop listening. */
  onCommand(listener: (command: Command) => void): () => void;
}
