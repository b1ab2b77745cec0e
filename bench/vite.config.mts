import { defineConfig } from 'vite';

// Bundled like the product, since a module runner would slow every call between files.
export default defineConfig({
  logLevel: 'warn',
  ssr: {
    noExternal: true,
    external: ['better-sqlite3', 'piscina', '@playwright/test', '@sparticuz/chromium'],
  },
  build: {
    ssr: true,
    outDir: 'dist/bench',
    rollupOptions: {
      input: { speed: 'bench/speed/index.ts', accuracy: 'bench/accuracy/index.ts' },
      output: { format: 'cjs', entryFileNames: '[name].js', chunkFileNames: '[name]-[hash].js' },
    },
  },
});
