import { open } from 'node:fs/promises';
import path from 'node:path';
import type { LogName } from '../../common/agents/admin-operations.ts';
import type { LocalSettings } from '../config/local-settings.ts';

/** Keeps an answer well inside one message. */
const MAX_TAIL_BYTES = 384 * 1024;

export function logFile(local: LocalSettings, name: LogName): string {
  return path.join(local.data_dir, 'logs', `${name}.log`);
}

/** The newest lines of a log, reaching into the file rotated last if need be. */
export async function readLogTail(file: string, count: number): Promise<string[]> {
  const newer = await readEnd(file, MAX_TAIL_BYTES);
  const older = await readEnd(`${file}.1`, MAX_TAIL_BYTES - newer.length);
  const bytes = Buffer.concat([older, newer]);
  const lines = bytes.toString().split('\n');
  // The last piece is empty or still being written, and the first may have been cut by the limit.
  return lines.slice(bytes.length === MAX_TAIL_BYTES ? 1 : 0, -1).slice(-count);
}

async function readEnd(file: string, limit: number): Promise<Buffer> {
  const handle = await open(file).catch((error: NodeJS.ErrnoException) => {
    if (error.code !== 'ENOENT') throw error;
  });
  if (!handle) return Buffer.alloc(0);
  try {
    const { size } = await handle.stat();
    const length = Math.min(size, limit);
    const { buffer, bytesRead } = await handle.read(Buffer.alloc(length), 0, length, size - length);
    return buffer.subarray(0, bytesRead);
  } finally {
    await handle.close();
  }
}
