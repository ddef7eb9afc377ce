import { deferred } from '../../common/async/deferred.ts';
import type { PeerClient } from '../../common/client/peer-client.ts';
import { CHUNK_BYTES, RUN_CHUNKS } from '../../common/content/layout.ts';
import { randomId } from '../../common/crypto/suite.ts';
import { hasCode } from '../../common/errors.ts';

/** The file whose upload the fixtures hold unfinished. */
export const CUT_FILE = { path: 'film.bin', bytes: new Uint8Array(1_000_000).fill(9) };

/** Sends the first run of chunks and no more. Resolves to the upload's id, and the bytes that arrived. */
export async function cutUpload(client: PeerClient, room: string) {
  const [id, stop, arrived] = [randomId(), new AbortController(), deferred<number>()];
  const { path, bytes } = CUT_FILE;

  async function readInto(target: Uint8Array, position: number) {
    if (position >= RUN_CHUNKS * CHUNK_BYTES) await arrived.promise.then(() => stop.abort());
    return Buffer.from(bytes).copy(target, 0, position);
  }

  const onProgress = (sent: number) => sent > 0 && arrived.resolve(sent);
  await client.content
    .upload(room, path, { size: bytes.length, readInto }, { uploadId: id, onProgress, signal: stop.signal })
    .catch((error) => hasCode(error, 'cancelled') || Promise.reject(error));
  return { id, received: await arrived.promise };
}
