import { createReadStream, existsSync } from 'node:fs';
import { rename, rm, writeFile } from 'node:fs/promises';
import path from 'node:path';
import { createInterface } from 'node:readline';
import { pipeline } from 'node:stream';
import { createGunzip } from 'node:zlib';
import { messageOf, NanoError } from '../../common/errors.ts';
import { newerFormat } from '../../common/store/format.ts';
import type { Store, StoreWrite } from '../../common/store/store.ts';
import { settingsFileOf } from '../config/load-config.ts';
import { DATA_FORMAT, DATABASE_NAME, openData } from '../data.ts';
import { BACKUP_FORMAT, headerSchema, lineSchema, versionSchema } from './backup-file.ts';

const BATCH_RECORDS = 1000;
const STAGING_NAME = `${DATABASE_NAME}.restoring`;

export interface Restored {
  records: number;
  created: number;
}

/** Fills a data folder that has no database. The database appears only once all of it is there. */
export async function restore(file: string, dataDir: string): Promise<Restored> {
  const target = path.join(dataDir, DATABASE_NAME);
  if (existsSync(target)) {
    throw new NanoError('already-exists', `${dataDir} holds a relay's data. Restore into a new --home.`);
  }
  const discardStaging = (): Promise<void> =>
    rm(path.join(dataDir, STAGING_NAME), { recursive: true, force: true });
  await discardStaging();
  const store = await openData(dataDir, STAGING_NAME);
  try {
    const { settings, ...restored } = await load(file, store).finally(() => store.close());
    const settingsFile = settingsFileOf(dataDir);
    if (settings.length > 0 && !existsSync(settingsFile))
      await writeFile(settingsFile, settings, { mode: 0o600 });
    await rename(path.join(dataDir, STAGING_NAME), target);
    return restored;
  } catch (cause) {
    await discardStaging();
    if (cause instanceof NanoError) throw cause;
    const isFileError = (cause as NodeJS.ErrnoException).syscall !== undefined;
    const reason = isFileError ? messageOf(cause) : 'it is damaged, or no backup of a relay.';
    throw new NanoError('corrupt', `Cannot restore ${file}: ${reason}`, { cause });
  }
}

async function load(file: string, store: Store): Promise<Restored & { settings: Uint8Array }> {
  const input = pipeline(createReadStream(file), createGunzip(), () => undefined);
  const lines = createInterface({ input })[Symbol.asyncIterator]();
  const next = async (): Promise<unknown> => JSON.parse((await lines.next()).value);

  const first = await next();
  const { format } = versionSchema.parse(first);
  if (format > BACKUP_FORMAT) throw newerFormat(file, format, BACKUP_FORMAT);
  const { dataFormat, created, settings } = headerSchema.parse(first);
  if (dataFormat > DATA_FORMAT) throw newerFormat(file, dataFormat, DATA_FORMAT);

  const batch: StoreWrite[] = [];
  let records = 0;
  let line = lineSchema.parse(await next());
  for (; 'key' in line; line = lineSchema.parse(await next())) {
    batch.push({ type: 'put', ...line });
    if (++records % BATCH_RECORDS === 0) await store.write(batch.splice(0));
  }
  await store.write(batch);
  // Reading to the end makes gzip compare its checksum.
  if (line.records !== records || !(await lines.next()).done)
    throw new Error('the count of records is wrong');
  return { records, created, settings };
}
