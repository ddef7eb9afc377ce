import { open, rename, rm } from 'node:fs/promises';
import { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { createGzip } from 'node:zlib';
import { messageOf, NanoError } from '../../common/errors.ts';
import { readSettings } from '../config/load-config.ts';
import { DATA_FORMAT } from '../data.ts';
import type { Relay } from '../relay.ts';
import { BACKUP_FORMAT, BACKUP_KIND, headerSchema, lineSchema } from './backup-file.ts';

/** Resolves to the number of records. A LevelDB iterator sees one moment, so the relay can go on serving. */
export async function backUp({ store, config }: Relay, file: string): Promise<number> {
  const settings = await readSettings(config.dataDir);
  let records = 0;

  async function* lines(): AsyncGenerator<unknown> {
    const versions = { kind: BACKUP_KIND, format: BACKUP_FORMAT, dataFormat: DATA_FORMAT } as const;
    yield headerSchema.encode({ ...versions, created: Date.now(), settings });
    for await (const [key, value] of store.database.iterator()) {
      records++;
      yield lineSchema.encode({ key, value });
    }
    yield { records };
  }

  const partial = `${file}.partial`;
  try {
    const output = await open(partial, 'w', 0o600);
    const text = Readable.from(lines()).map((line) => `${JSON.stringify(line)}\n`);
    await pipeline(text, createGzip(), output.createWriteStream({ flush: true }));
    await rename(partial, file);
    return records;
  } catch (cause) {
    await rm(partial, { force: true }).catch(() => undefined);
    throw new NanoError('unavailable', `Cannot write the backup ${file}: ${messageOf(cause)}`, { cause });
  }
}
