import { createHash } from 'node:crypto';
import * as z from 'zod';
import type { PeerClient } from '../../../common/client/peer-client.ts';
import { randomId } from '../../../common/crypto/suite.ts';
import { type RoomPath, statIfThere } from '../../../common/drive/across-rooms.ts';
import type { Placed } from '../../../common/drive/entry.ts';
import { type Id, idSchema } from '../../../common/encoding/schemas.ts';
import { Table } from '../../../common/store/table.ts';
import type { OpenFile } from '../../drive/disk/open-file.ts';
import type { Progress } from './tally.ts';

/** A smaller file is sent again sooner than it is noted down. */
const RESUMABLE_BYTES = 2 * 1024 * 1024;

const unfinishedSchema = z.object({ uploadId: idSchema, source: z.string() });

/** Closes the file. A large one's upload is noted, so that a later run resumes it if the file is unchanged. */
export async function uploadFile(
  client: PeerClient,
  file: OpenFile,
  place: RoomPath,
  onProgress: Progress,
): Promise<Placed> {
  const source = { size: file.size, readInto: file.read.bind(file) };
  const send = (uploadId?: Id): Promise<Placed> =>
    client.content.upload(place.room, place.path, source, { uploadId, modified: file.modified, onProgress });
  try {
    return await (file.size < RESUMABLE_BYTES ? send() : resumably(client, file, place, send));
  } finally {
    await file.close();
  }
}

async function resumably(
  client: PeerClient,
  file: OpenFile,
  { room, path }: RoomPath,
  send: (uploadId?: Id) => Promise<Placed>,
): Promise<Placed> {
  const unfinished = new Table(client.platform.store, 'terminal.uploads', unfinishedSchema);
  const [key, source] = [digest([room, path]), digest(file.state)];
  const earlier = await unfinished.get(key);
  const resumes = earlier?.source === source;
  const uploadId = resumes ? earlier.uploadId : randomId();
  if (!resumes) await unfinished.put(key, { uploadId, source });
  let placed = await send(uploadId);
  // The earlier run may have got through after all, and its file have been replaced or deleted since.
  if (resumes && (await statIfThere(client, { room, path }))?.version !== placed.version)
    placed = await send();
  if (earlier && !resumes) await client.content.discardUpload(room, earlier.uploadId);
  await unfinished.delete(key);
  return placed;
}

function digest(value: unknown): string {
  return createHash('sha256').update(JSON.stringify(value)).digest('hex');
}
