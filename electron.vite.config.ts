import react from '@vitejs/plugin-react';
import { defineConfig } from 'electron-vite';

// The shell is tested on Electron 25 as well as built for 45, so the output is CommonJS for Node 18 and Chromium 114.
export default defineConfig({
  main: {
    build: {
      target: 'node18',
      // The library's types need zod installed, but it loads faster bundled.
      externalizeDeps: { exclude: ['zod'] },
      rollupOptions: {
        input: {
          desktop: 'main/desktop/index.ts',
          gclab: 'main/cli/gclab.ts',
          worker: 'main/lab/worker.ts',
          library: 'engine/library/index.ts',
        },
        preserveEntrySignatures: 'exports-only',
        // main/system/paths.ts counts on one flat folder.
        output: { format: 'cjs', chunkFileNames: '[name]-[hash].js', dynamicImportInCjs: false },
      },
    },
  },
  preload: {
    build: { target: 'node18', rollupOptions: { input: 'preload/index.ts', output: { format: 'cjs' } } },
  },
  renderer: {
    root: 'renderer',
    plugins: [react()],
    build: {
      target: 'chrome114',
      minify: true,
      chunkSizeWarningLimit: 2000,
      assetsInlineLimit: 0,
      rollupOptions: { input: 'renderer/index.html' },
    },
  },
});
