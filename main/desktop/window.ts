import { app, BrowserWindow, nativeTheme, protocol, session, type WebPreferences } from 'electron';
import { PALETTE } from '../../engine/present/charts/palette';
import { PRELOAD_FILE, RENDERER_FOLDER } from '../system/paths';
import { rendererAsset } from '../web/assets';

const SCHEME = 'gclab';
/** `npm run dev` serves the renderer itself. */
export const APP_URL = (!app.isPackaged && process.env.ELECTRON_RENDERER_URL) || `${SCHEME}://app/`;

export const CONFINED: WebPreferences = {
  sandbox: true,
  contextIsolation: true,
  nodeIntegration: false,
  spellcheck: false,
};

/** Before the app is ready. No page may navigate, open another or embed one. */
export function confinePages(): void {
  protocol.registerSchemesAsPrivileged([{ scheme: SCHEME, privileges: { standard: true, secure: true } }]);
  app.on('web-contents-created', (_, contents) => {
    contents.setWindowOpenHandler(() => ({ action: 'deny' }));
    contents.on('will-navigate', (event, url) => url === contents.getURL() || event.preventDefault());
    contents.on('will-attach-webview', (event) => event.preventDefault());
  });
}

/** The renderer comes from a scheme of its own, because file: pages cannot be given headers and may read other files. */
export function serveRenderer(): void {
  protocol.handle(SCHEME, async ({ url }) => {
    const asset = await rendererAsset(RENDERER_FOLDER, new URL(url).pathname);
    return asset
      ? new Response(Buffer.from(asset.body), { headers: asset.headers })
      : new Response(null, { status: 404 });
  });
  session.defaultSession.setPermissionRequestHandler((_, permission, answer) =>
    answer(permission === 'clipboard-sanitized-write'),
  );
}

export function openWindow(): BrowserWindow {
  const window = new BrowserWindow({
    title: 'GC Lab',
    width: 1280,
    height: 800,
    minWidth: 960,
    minHeight: 600,
    useContentSize: true,
    backgroundColor: PALETTE.ground[Number(nativeTheme.shouldUseDarkColors)],
    webPreferences: { ...CONFINED, preload: PRELOAD_FILE },
  });
  // A renderer that dies would leave a blank window.
  window.webContents.on('render-process-gone', (_, { reason }) => {
    if (reason !== 'clean-exit' && reason !== 'launch-failed') void window.loadURL(`${APP_URL}#recovered`);
  });
  void window.loadURL(APP_URL);
  return window;
}
