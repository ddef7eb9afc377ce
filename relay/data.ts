import { mkdir, statfs } from 'node:fs/promises';
import path from 'node:path';
import { Level } from 'level';
import { LevelStore } from '../common/store/level-store.ts';

export const DATA_FORMAT = 1;
export const DATABASE_NAME = 'db';

export async function openData(dataDir: string, name: string = DATABASE_NAME): Promise<LevelStore> {
  await mkdir(dataDir, { recursive: true, mode: 0o700 });
  const database = new Level<string, Uint8Array>(path.join(dataDir, name), { valueEncoding: 'view' });
  return LevelStore.open(database, DATA_FORMAT, `The relay's data in ${dataDir}`, () => statfs(dataDir));
}
