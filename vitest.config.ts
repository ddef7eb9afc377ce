import { defineConfig } from 'vitest/config';
import { switchChecksOff } from './e2e/dishonest-relay/check.ts';

export default defineConfig({
  plugins: [switchChecksOff()],
  test: {
    include: ['{common,relay,agent,pwa,scripts,e2e}/**/*.test.ts'],
    setupFiles: ['e2e/support/seed.ts'],
    // Time limits only catch hangs. Speed is the benchmark's business.
    testTimeout: 120_000,
    hookTimeout: 120_000,
    expect: { poll: { timeout: 30_000 } },
    maxWorkers: 2,
  },
});
