import { type BrowserWindow, Menu, type MenuItemConstructorOptions } from 'electron';
import { CHANNELS, type Command, SCREENS } from '../../preload/bridge';

export function installMenu(window: BrowserWindow): void {
  const item = (label: string, command: Command, key: string): MenuItemConstructorOptions => ({
    id: command,
    label,
    accelerator: `CmdOrCtrl+${key}`,
    click: () => window.webContents.send(CHANNELS.command, command),
  });
  const separator: MenuItemConstructorOptions = { type: 'separator' };
  const onMac = process.platform === 'darwin';
  const template: MenuItemConstructorOptions[] = [
    ...(onMac ? [{ role: 'appMenu' } as const] : []),
    {
      label: '&File',
      submenu: [
        item('Attach to a Program…', 'attach', 'Shift+A'),
        item('Open…', 'open', 'O'),
        item('Record a Program…', 'record', 'Shift+R'),
        separator,
        item('Run and Store', 'run', 'Enter'),
        item('Save Workload…', 'save-workload', 'S'),
        item('Export Report…', 'export', 'E'),
        separator,
        { role: onMac ? 'close' : 'quit' },
      ],
    },
    { role: 'editMenu' },
    {
      label: '&View',
      submenu: [
        ...SCREENS.map((screen, index) =>
          item(screen[0].toUpperCase() + screen.slice(1), screen, String(index + 1)),
        ),
        separator,
        { role: 'zoomIn' },
        { role: 'zoomOut' },
        { role: 'resetZoom' },
        { role: 'togglefullscreen' },
      ],
    },
    { role: 'windowMenu' },
  ];
  Menu.setApplicationMenu(Menu.buildFromTemplate(template));
}
