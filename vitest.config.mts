import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['{engine,main,preload,renderer,bench}/**/*.test.ts'],
    setupFiles: ['engine/testing/index.ts'],
    // These only catch a hang. No test measures time.
    testTimeout: 120_000,
    hookTimeout: 120_000,
    css: { include: /report\.css/ },
    maxWorkers: '100%',
  },
});
