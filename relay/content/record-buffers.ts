import { BufferPool } from '../../common/bulk/buffer-pool.ts';
import { CHUNK_BYTES, RECORD_OVERHEAD } from '../../common/content/layout.ts';
import { CHECKSUM_BYTES } from './chunk-cache.ts';

const KEPT_BUFFERS = 64;

/** Each holds one record, and has room for its checksum. */
export const recordBuffers = new BufferPool(
  () => new Uint8Array(CHUNK_BYTES + RECORD_OVERHEAD + CHECKSUM_BYTES),
  KEPT_BUFFERS,
);
