import { readFile } from 'node:fs/promises';
import path from 'node:path';
import writeFileAtomic from 'write-file-atomic';
import * as z from 'zod';

const lastStartSchema = z.object({ port: z.int().min(1).max(65_535), localUrl: z.string() });
export type LastStart = z.infer<typeof lastStartSchema>;

function fileIn(relayDir: string): string {
  return path.join(relayDir, 'up.json');
}

/** Where the relay was last time. It is only a preference, so a damaged file counts as none. */
export async function readLastStart(relayDir: string): Promise<LastStart | undefined> {
  try {
    return lastStartSchema.parse(JSON.parse(await readFile(fileIn(relayDir), 'utf8')));
  } catch {
    return undefined;
  }
}

export function saveLastStart(relayDir: string, { port, localUrl }: LastStart): Promise<void> {
  return writeFileAtomic(fileIn(relayDir), `${JSON.stringify({ port, localUrl })}\n`);
}
