import { whileAll } from '../channel/signals.ts';
import { errorOf } from '../connection/http-call.ts';
import type { RelayConnection } from '../connection/relay-connection.ts';
import { NanoError } from '../errors.ts';

/** A connection can die without a sign while the socket beside it lives. Only a very slow line needs this long. */
const POST_TIMEOUT_MS = 5 * 60_000;
const headers = { 'content-type': 'application/octet-stream' };

/** Sends a run of sealed chunks to the relay, from an uploader or an agent. */
export async function postRun(
  connection: RelayConnection,
  path: string,
  body: Uint8Array,
  cancel: AbortSignal,
): Promise<void> {
  const { signal, abort, release } = whileAll(cancel);
  const timer = setTimeout(abort, POST_TIMEOUT_MS);
  try {
    const response = await connection.request(path, { method: 'POST', headers, body, signal });
    if (response.status !== 204) throw await errorOf(response, connection.transport.relayUrl);
    // Reading to the end frees the connection for the next request.
    await response.body.readInto(new Uint8Array(1));
  } catch (error) {
    throw signal.aborted && !cancel.aborted
      ? new NanoError('timeout', 'The relay stopped taking the file.')
      : error;
  } finally {
    clearTimeout(timer);
    release();
  }
}
