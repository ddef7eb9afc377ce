import { utf8 } from '../encoding/bytes.ts';
import { NanoError } from '../errors.ts';
import { SECRET_BYTES } from './suite.ts';

/** Compiled in, so that a relay cannot ask for cheaper ones. */
const ARGON2ID = { memorySize: 64 * 1024, iterations: 3, parallelism: 1 };

export async function stretchPassword(password: string, salt: Uint8Array): Promise<Uint8Array> {
  if (password === '') throw new NanoError('invalid-input', 'Enter a password.');
  const bytes = utf8(password.normalize('NFC'));
  const { argon2id } = await import('./argon2id.ts');
  return argon2id({ ...ARGON2ID, password: bytes, salt, hashLength: SECRET_BYTES, outputType: 'binary' });
}
