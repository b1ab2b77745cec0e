import { app } from 'electron';
import { pathWithGo } from '../go/search-path';
import { Dispatcher } from '../lab/dispatcher';
import { Lab } from '../lab/lab';
import { databasePath } from '../store/location';
import { WORKER_FILE } from '../system/paths';
import { connectWindow } from './ipc';
import { installMenu } from './menu';
import { confinePages, openWindow, serveRenderer } from './window';

process.env.PATH = pathWithGo(process.env);

const lab = new Lab({ database: databasePath(), workerFile: WORKER_FILE, interactive: true });
const dispatcher = new Dispatcher(lab);

confinePages();
app.on('window-all-closed', () => app.quit());
app.once('will-quit', (event) => {
  // A recording or a sweep stores what it has before the lab closes.
  event.preventDefault();
  void dispatcher
    .cancelAll()
    .then(() => lab.close())
    .finally(() => app.exit());
});

void app.whenReady().then(() => {
  serveRenderer();
  const window = openWindow();
  connectWindow(window, dispatcher);
  installMenu(window);
});
