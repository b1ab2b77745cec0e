import { app, type BrowserWindow, Menu, type MenuItemConstructorOptions } from 'electron';
import { capitalised } from '../../engine/base/format';
import { CHANNELS, type Command, SCREENS, THEMES } from '../../preload/bridge';
import type { Incoming } from './incoming';
import { recall, remember } from './memory';

/** A menu cannot be changed, so it is made again whenever the recent files are. */
export function installMenu(window: BrowserWindow, incoming: Incoming): void {
  const item = (label: string, command: Command, key?: string): MenuItemConstructorOptions => ({
    id: command,
    label,
    accelerator: key && (key === 'F1' ? key : `CmdOrCtrl+${key}`),
    click: () => window.webContents.send(CHANNELS.command, command),
  });
  const separator: MenuItemConstructorOptions = { type: 'separator' };
  const clearRecent = async (): Promise<void> => {
    app.clearRecentDocuments();
    await remember({ recentFiles: [] });
    installMenu(window, incoming);
  };
  const recent = recall().recentFiles.map((path, index) => ({
    id: `recent-${index}`,
    label: path.replaceAll('&', '&&'),
    click: () => incoming.add([path]),
  }));
  const onMac = process.platform === 'darwin';
  const template: MenuItemConstructorOptions[] = [
    ...(onMac ? [{ role: 'appMenu' } as const] : []),
    {
      label: '&File',
      submenu: [
        item('New Workload…', 'new-workload', 'N'),
        item('Open…', 'open', 'O'),
        {
          label: 'Open Recent',
          enabled: recent.length > 0,
          submenu: [...recent, separator, { label: 'Clear', click: () => void clearRecent() }],
        },
        item('Attach to a Program…', 'attach', 'Shift+A'),
        item('Record a Program…', 'record', 'Shift+R'),
        item('Type In Figures…', 'figures', 'Shift+F'),
        separator,
        item('Run and Store', 'run', 'Enter'),
        item('Save Workload…', 'save-workload', 'S'),
        item('Export Report…', 'export', 'E'),
        separator,
        { role: onMac ? 'close' : 'quit' },
      ],
    },
    {
      label: '&Edit',
      submenu: [
        // The page reads these two keys itself, since a text field has an undo of its own.
        { ...item('Undo', 'undo', 'Z'), registerAccelerator: false },
        { ...item('Redo', 'redo', 'Shift+Z'), registerAccelerator: false },
        separator,
        ...(['cut', 'copy', 'paste', 'selectAll'] as const).map((role) => ({ role })),
      ],
    },
    {
      label: '&View',
      submenu: [
        ...SCREENS.map((screen, index) => item(capitalised(screen), screen, String(index + 1))),
        separator,
        { label: 'Theme', submenu: THEMES.map((theme) => item(capitalised(theme), `theme-${theme}`)) },
        { role: 'zoomIn' },
        { role: 'zoomOut' },
        { role: 'resetZoom' },
        { role: 'togglefullscreen' },
      ],
    },
    { role: 'windowMenu' },
    { role: 'help', submenu: [item('GC Lab Help', 'help', 'F1'), item('About GC Lab', 'about')] },
  ];
  Menu.setApplicationMenu(Menu.buildFromTemplate(template));
}
