/** Smaller buffers are not worth the call, and may be slices of a pool. */
const LEAST_BYTES = 16 * 1024;
const HEAP_HINT_BYTES = 16 * 1024 * 1024;

let closedPort: MessagePort | undefined;

/**
 * Frees a buffer that nothing will use again, now rather than at the next garbage collection, so that the next
 * chunk gets the same memory while it is still mapped and cached. A view of a larger buffer is left alone.
 */
export function free({ buffer, byteLength }: Uint8Array): void {
  if (byteLength >= LEAST_BYTES && byteLength === buffer.byteLength && buffer instanceof ArrayBuffer) {
    // What is transferred to a closed port is dropped. Node 20 has no `ArrayBuffer.prototype.transfer`.
    (closedPort ??= prepare()).postMessage(null, [buffer]);
  }
}

function prepare(): MessagePort {
  const { port1 } = new MessageChannel();
  port1.close();
  // glibc returns each freed chunk to the system, and faults it in again, until it has seen a larger one freed.
  port1.postMessage(null, [new ArrayBuffer(HEAP_HINT_BYTES)]);
  return port1;
}
