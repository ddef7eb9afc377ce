import { mkdir, statfs } from 'node:fs/promises';
import path from 'node:path';
import { Level } from 'level';
import { hasCode, messageOf, NanoError } from '../common/errors.ts';
import { LevelStore } from '../common/store/level-store.ts';

const STATE_FORMAT = 1;

export function stateFolder(dataDir: string): string {
  return path.join(dataDir, 'db');
}

/** The agent's database. Its lock, which the system lifts when a process dies, keeps a second agent out. */
export async function openState(dataDir: string): Promise<LevelStore> {
  await mkdir(dataDir, { recursive: true, mode: 0o700 }).catch((cause) => {
    throw new NanoError('invalid-config', `Cannot use ${dataDir} for data: ${messageOf(cause)}`, { cause });
  });
  const database = new Level<string, Uint8Array>(stateFolder(dataDir), { valueEncoding: 'view' });
  try {
    return await LevelStore.open(database, STATE_FORMAT, `The agent's state in ${dataDir}`, () =>
      statfs(dataDir),
    );
  } catch (cause) {
    if (hasCode(cause, 'locked')) {
      const remedy = 'To run a second one, give it a local.yml in another folder, with another data_dir.';
      throw new NanoError('locked', `An agent is already running on ${dataDir}. ${remedy}`, { cause });
    }
    if (hasCode(cause, 'version-mismatch', 'disk-full')) throw cause;
    throw damagedState(dataDir, cause);
  }
}

export function damagedState(dataDir: string, error: unknown): NanoError {
  const detail = messageOf((error instanceof Error && error.cause) || error).split('\n')[0];
  const remedy = 'If it is damaged, run: nano-share agent repair';
  return new NanoError('corrupt', `Cannot read the agent's state in ${dataDir} (${detail}). ${remedy}`, {
    cause: error,
  });
}
