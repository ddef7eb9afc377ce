import { readFile } from 'node:fs/promises';
import path from 'node:path';
import writeFileAtomic from 'write-file-atomic';
import * as z from 'zod';
import { certificateSchema, checkCertificate } from '../../common/agents/certificate.ts';
import {
  bundleSchema,
  createIdentity,
  secretKeysOf,
  secretKeysSchema,
} from '../../common/crypto/identity.ts';
import { decode, encode } from '../../common/encoding/cbor.ts';
import { hasCode, NanoError } from '../../common/errors.ts';
import { newerFormat } from '../../common/store/format.ts';

const FORMAT = 1;

const pairedSchema = z.object({
  relayUrl: z.string(),
  owner: bundleSchema,
  username: z.string(),
  certificate: certificateSchema,
});
export type Paired = z.infer<typeof pairedSchema>;

const savedSchema = z.object({ keys: secretKeysSchema, paired: pairedSchema.optional() });
export type SavedIdentity = z.infer<typeof savedSchema>;

/** Apart from the database, so that damage to that does not cost the pairing. */
export function identityFile(dataDir: string): string {
  return path.join(dataDir, 'identity.cbor');
}

export async function readIdentity(dataDir: string): Promise<SavedIdentity | undefined> {
  const file = identityFile(dataDir);
  const buffer = await readFile(file).catch((error: NodeJS.ErrnoException) => {
    if (error.code !== 'ENOENT') throw error;
  });
  if (!buffer) return undefined;
  try {
    const bytes = new Uint8Array(buffer);
    const { format } = decode(z.object({ format: z.int() }), bytes, file);
    if (format > FORMAT) throw newerFormat(file, format, FORMAT);
    const saved = decode(savedSchema, bytes, file);
    if (saved.paired) checkOwnCertificate(saved.keys, saved.paired);
    return saved;
  } catch (cause) {
    if (hasCode(cause, 'version-mismatch')) throw cause;
    const remedy = 'Restore it from a backup, or run "nano-share agent unpair" and pair again.';
    throw new NanoError('corrupt', `${file} is damaged. ${remedy}`, { cause });
  }
}

export async function writeIdentity(dataDir: string, saved: SavedIdentity): Promise<void> {
  await writeFileAtomic(identityFile(dataDir), Buffer.from(encode({ format: FORMAT, ...saved })), {
    mode: 0o600,
  });
}

export async function readOrCreateIdentity(dataDir: string): Promise<SavedIdentity> {
  const found = await readIdentity(dataDir);
  if (found) return found;
  const created = { keys: secretKeysOf(createIdentity()) };
  await writeIdentity(dataDir, created);
  return created;
}

export function checkOwnCertificate(keys: SavedIdentity['keys'], { certificate, owner }: Paired): void {
  const { id, bundle } = createIdentity(keys);
  checkCertificate(certificate, id, owner);
  if (Buffer.compare(certificate.agent.boxKey, bundle.boxKey) !== 0) {
    throw new NanoError('forged', 'The certificate is for other keys.');
  }
}
