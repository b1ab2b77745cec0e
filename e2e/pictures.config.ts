import config from '../playwright.config';

export default {
  ...config,
  testDir: '.',
  testMatch: 'pictures.ts',
  globalSetup: './support/unpack-browser.ts',
  reporter: 'list',
  outputDir: '../test-results',
};
