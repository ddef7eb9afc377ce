// Argon2id is slow on purpose, and nearly every test signs the same few people up. Importing this file makes
// a test process compute it once for each input. Browsers and commands that tests start are not affected.
import { createRequire } from 'node:module';

const library: typeof import('hash-wasm') = createRequire(import.meta.url)('hash-wasm');
const { argon2id } = library;
const results = new Map<string, Promise<string | Uint8Array>>();

library.argon2id = (async (options) => {
  const inputs = JSON.stringify(options);
  if (!results.has(inputs)) results.set(inputs, argon2id(options));
  return structuredClone(await results.get(inputs));
}) as typeof argon2id;
