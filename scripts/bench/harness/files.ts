import { createCipheriv, createHash, randomBytes } from 'node:crypto';
import { createReadStream } from 'node:fs';
import { open, rm, stat, utimes, writeFile } from 'node:fs/promises';
import path from 'node:path';
import { sleep } from '../../../common/async/sleep.ts';
import type { Scratch } from '../../../e2e/support/scratch.ts';
import { seconds } from './row.ts';

export const MIB = 1024 * 1024;
/** The relay caches no file that changed in the last two seconds. */
const SETTLE_MS = 2100;
/** More than a download and the relay's copy of it fill. */
const WARM_MEBIBYTES = 1024;

/** Writes bytes that do not compress, and resolves to their SHA-256. */
export async function writeRandomFile(file: string, size: number): Promise<string> {
  const stream = createCipheriv('aes-256-ctr', randomBytes(32), Buffer.alloc(16));
  const zeros = Buffer.alloc(Math.min(size, MIB));
  const hash = createHash('sha256');
  const handle = await open(file, 'w');
  for (let written = 0; written < size; written += MIB) {
    const piece = stream.update(zeros.subarray(0, size - written));
    hash.update(piece);
    await handle.writeFile(piece);
  }
  // Otherwise the system would write it out in the middle of a measurement.
  if (size >= MIB) await handle.sync();
  await handle.close();
  return hash.digest('hex');
}

export async function hashOf(pieces: AsyncIterable<Uint8Array>): Promise<string> {
  const hash = createHash('sha256');
  for await (const piece of pieces) hash.update(piece);
  return hash.digest('hex');
}

export function checkHash(what: string, actual: string, expected: string): void {
  if (actual !== expected) throw new Error(`${what} has the wrong bytes: ${actual} instead of ${expected}`);
}

export async function checkFile(file: string, expected: string): Promise<void> {
  checkHash(file, await hashOf(createReadStream(file, { highWaterMark: MIB })), expected);
}

/** Makes the file a new version, which no cache has, and waits until caches may keep it. */
export async function renew(file: string): Promise<void> {
  await utimes(file, new Date(), new Date());
  await sleep(Math.max(0, (await stat(file)).ctimeMs + SETTLE_MS - Date.now()));
}

/**
 * Times work that writes large files. A virtual machine hands free memory back to its host, and writing to that takes
 * ten times as long. So that neither side pays for it by chance, a larger file is first written and deleted.
 */
export async function secondsWhenWarm(scratch: Scratch, work: () => Promise<unknown>): Promise<number> {
  const file = path.join(scratch.folder(), 'warm');
  await writeFile(file, new Array<Buffer>(WARM_MEBIBYTES).fill(Buffer.alloc(MIB)));
  await rm(file);
  return seconds(work);
}
