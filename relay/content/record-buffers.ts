import { BufferPool } from '../../common/bulk/buffer-pool.ts';
import { CHUNK_BYTES, LONG_RUN_CHUNKS, RECORD_OVERHEAD } from '../../common/content/layout.ts';
import { CHECKSUM_BYTES, MAX_PENDING_WRITES } from './chunk-cache.ts';

/** Enough for a fast reader while the disk lags. A buffer that is not kept lingers until a full garbage collection. */
const KEPT_BUFFERS = MAX_PENDING_WRITES + 4 * LONG_RUN_CHUNKS;

/** Each holds one record, and has room for its checksum. */
export const recordBuffers = new BufferPool(
  () => new Uint8Array(CHUNK_BYTES + RECORD_OVERHEAD + CHECKSUM_BYTES),
  KEPT_BUFFERS,
);
