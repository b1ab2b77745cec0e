import { type Browser, chromium } from '@playwright/test';
import { existsSync, readFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';

const QUIET = ['--disable-background-networking', '--disable-component-update'];
const NAMES = ['chromium', 'chromium-browser', 'google-chrome', 'google-chrome-stable'];
const USUAL_PLACES = [
  '/Applications/Google Chrome.app/Contents/MacOS/Google Chrome',
  'C:\\Program Files\\Google\\Chrome\\Application\\chrome.exe',
  'C:\\Program Files (x86)\\Microsoft\\Edge\\Application\\msedge.exe',
];

/** The one named by CHROMIUM, one that is installed, or on Linux the one that an npm package carries. */
export async function launchBrowser(): Promise<Browser | null> {
  const onPath = (process.env.PATH ?? '')
    .split(delimiter)
    .flatMap((folder) => NAMES.map((name) => join(folder, name)));
  const installed = [process.env.CHROMIUM, chromium.executablePath(), ...onPath, ...USUAL_PLACES].find(
    (path) => path && existsSync(path),
  );
  if (installed) return chromium.launch({ executablePath: installed, args: QUIET });
  if (process.platform !== 'linux') return null;
  // With this set, the package also unpacks the libraries and fonts that a bare machine lacks.
  process.env.AWS_EXECUTION_ENV ??= 'AWS_Lambda_nodejs22.x';
  const { default: bundled } = await import('@sparticuz/chromium');
  return chromium.launch({
    executablePath: await bundled.executablePath(),
    args: [...QUIET, '--disable-gpu'],
  });
}

/** Electron's binary, or why there is none. It never starts a download. */
export function findElectron() {
  if (process.platform === 'linux' && !process.env.DISPLAY && !process.env.WAYLAND_DISPLAY)
    return { missing: 'there is no display (try xvfb-run)' };
  const file = existsSync('node_modules/electron/path.txt')
    ? readFileSync('node_modules/electron/path.txt', 'utf8')
    : 'electron';
  const path = join(process.env.ELECTRON_OVERRIDE_DIST_PATH ?? 'node_modules/electron/dist', file);
  return existsSync(path)
    ? { path }
    : { missing: "Electron's binary is not here (npx install-electron fetches it)" };
}
