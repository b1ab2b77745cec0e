import { defineConfig } from '@playwright/test';

/** Every test runs on both carriers. One that cannot run here is skipped, and the reporter says why. */
export default defineConfig<{ carrier: 'browser' | 'desktop' }>({
  testDir: 'e2e',
  globalSetup: './e2e/support/unpack-browser.ts',
  timeout: 90_000,
  expect: { timeout: 30_000 },
  workers: 2,
  forbidOnly: Boolean(process.env.CI),
  reporter: [['list'], ['./e2e/support/skip-reporter.ts']],
  projects: [
    // Real windows share the display's pointer and focus, so one that opens or closes would break another's drag.
    { name: 'desktop', use: { carrier: 'desktop' }, workers: 1 },
    { name: 'browser', use: { carrier: 'browser' }, testIgnore: 'desktop.spec.ts' },
  ],
});
