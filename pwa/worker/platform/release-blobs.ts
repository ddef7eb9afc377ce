const PRESSURE_BYTES = 128 * 2 ** 20;
const ROUNDS = 4;

/**
 * Chromium keeps the file of a deleted Blob on the disk until the garbage collector has taken the last
 * object that stood for it, which in an idle worker may be never. Large buffers bring on a collection, and
 * cost no memory while they stay untouched.
 */
export function releaseBlobs(): void {
  try {
    for (let round = 0; round < ROUNDS; round++) new ArrayBuffer(PRESSURE_BYTES);
  } catch {
    // A refused allocation has forced a collection too.
  }
}
