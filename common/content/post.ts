import { errorOf } from '../connection/http-call.ts';
import type { RelayConnection } from '../connection/relay-connection.ts';

/** Sends a run of sealed chunks to the relay, from an uploader or an agent. */
export async function postRun(
  connection: RelayConnection,
  path: string,
  body: Uint8Array,
  signal: AbortSignal,
): Promise<void> {
  const headers = { 'content-type': 'application/octet-stream' };
  const response = await connection.request(path, { method: 'POST', headers, body, signal });
  if (response.status !== 204) throw await errorOf(response, connection.transport.relayUrl);
  // Reading to the end frees the connection for the next request.
  await response.body.readInto(new Uint8Array(1));
}
