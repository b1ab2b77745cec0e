import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['{engine,main,preload,renderer,bench}/**/*.test.ts'],
    setupFiles: ['engine/testing.ts'],
    // These only catch a hang. No test measures time.
    testTimeout: 120_000,
    hookTimeout: 120_000,
    css: { include: /report\.css/ },
    // Native imports, since the module runner's indirection slows the engines several times over.
    server: { deps: { external: [/node_modules/] } },
  },
});
