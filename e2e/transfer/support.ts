import { createCipheriv, createHash } from 'node:crypto';
import { readFileSync, statSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';

import type { Agent } from '../../agent/agent.ts';
import type { AccessEntry } from '../../agent/logs/logs.ts';

export const KIB = 1024;
export const MIB = 1024 * 1024;

/** Bytes that look random, and are the same for the same seed. */
export function noise(length: number, seed: number | string): Uint8Array {
  const key = createHash('sha256').update(String(seed)).digest();
  return new Uint8Array(createCipheriv('aes-256-ctr', key, Buffer.alloc(16)).update(Buffer.alloc(length)));
}

/** Comparing these gives a readable failure where comparing megabytes would not. */
export function fingerprint(bytes: Uint8Array) {
  return `${bytes.length} bytes, ${createHash('sha256').update(bytes).digest('hex')}`;
}

export function writeNoise(folder: string, name: string, length: number, seed: number | string = name) {
  const bytes = noise(length, seed);
  writeFileSync(path.join(folder, name), bytes);
  return bytes;
}

export function fingerprintOnDisk(folder: string, name: string) {
  return fingerprint(readFileSync(path.join(folder, name)));
}

/** Resolves once the file is old enough to be cached. */
export async function settled(folder: string, name: string) {
  await sleep(Math.max(0, statSync(path.join(folder, name)).ctimeMs + 2050 - Date.now()));
}

/** Reads to the end or to the first error, and gives both what came and how it ended. */
export async function drain(pieces: AsyncIterable<Uint8Array>, between?: (pieces: number) => unknown) {
  const parts: Uint8Array[] = [];
  try {
    for await (const piece of pieces) {
      parts.push(piece);
      await between?.(parts.length);
    }
    return { bytes: Buffer.concat(parts), error: undefined };
  } catch (error) {
    return { bytes: Buffer.concat(parts), error };
  }
}

/** What the agent writes to its access log from now on. */
export function watchAccessLog({ accessLog }: Agent) {
  const entries: AccessEntry[] = [];
  const write = accessLog.write;
  accessLog.write = (entry) => (entries.push(entry), write(entry));
  return entries;
}
