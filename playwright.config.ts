import { defineConfig } from '@playwright/test';
import { findChromium, findHeadlessShell } from './scripts/setup/find-chromium.js';

const IDLING = '**/hosting/nginx.spec.ts';

export default defineConfig({
  testDir: 'e2e',
  testMatch: '**/*.spec.ts',
  timeout: 240_000,
  expect: { timeout: 30_000 },
  workers: 3, // One more than cores on a small machine, as the nginx test sits idle for two minutes.
  // Projects start in this order, so the others run while that test waits.
  projects: [
    { name: 'idling', testMatch: IDLING },
    { name: 'busy', testIgnore: IDLING },
  ],
  forbidOnly: Boolean(process.env.CI),
  reporter: 'list',
  use: {
    actionTimeout: 30_000,
    screenshot: 'only-on-failure',
    launchOptions: {
      executablePath: findHeadlessShell() ?? findChromium(),
      args: ['--disable-gpu', '--disable-quic'],
    },
  },
});
