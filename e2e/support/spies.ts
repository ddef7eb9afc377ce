import { syncBuiltinESMExports } from 'node:module';
import { vi } from 'vitest';

/** Also for code that imported a function of Node's by name while a spy stood in its place. */
export function removeSpies() {
  vi.restoreAllMocks();
  syncBuiltinESMExports();
}
