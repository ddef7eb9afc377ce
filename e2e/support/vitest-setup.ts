// Runs before each test file.
import fc from 'fast-check';
import { afterAll, vi } from 'vitest';
import './remember-argon2id.ts';
import { removeSpies } from './spies.ts';

// A fixed seed keeps property tests repeatable. NANO_TEST_SEED explores other inputs.
fc.configureGlobal({ seed: Number(process.env.NANO_TEST_SEED ?? 5297) });

// Files share a process, so none may hand its faults on to the next.
afterAll(() => {
  vi.useRealTimers();
  vi.unstubAllEnvs();
  vi.unstubAllGlobals();
  removeSpies();
});
