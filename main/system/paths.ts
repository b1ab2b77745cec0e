import { join } from 'node:path';

// The build puts every main-process file in one folder, beside the other two.
export const PACKAGE_ROOT = join(__dirname, '../..');
export const RENDERER_FOLDER = join(__dirname, '../renderer');
export const PRELOAD_FILE = join(__dirname, '../preload/index.js');
/** A thread cannot start from inside an asar archive, so a packaged app has its scripts beside it. */
export const WORKER_FILE = join(__dirname, 'worker.js').replace(/app\.asar(?=[\\/])/, 'app.asar.unpacked');
