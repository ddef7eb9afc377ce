import { readFile } from 'node:fs/promises';
import http, { type IncomingMessage } from 'node:http';
import path from 'node:path';
import { buffer } from 'node:stream/consumers';
import * as z from 'zod';
import { decode, encode } from '../../common/encoding/cbor.ts';
import { emptySchema, idSchema } from '../../common/encoding/schemas.ts';
import { fromPlainError, hasCode, NanoError } from '../../common/errors.ts';
import { type Call, defineCall } from '../../common/rpc/call.ts';
import { plainErrorSchema } from '../../common/rpc/frames.ts';

const PRESENCE_DEADLINE_MS = 30_000;

export const PRESENCE_CALL = defineCall('socket.ping', emptySchema, emptySchema);

/** Only the process's user can read the token, which matters on Windows, where a pipe has no mode. */
const contactSchema = z.object({ address: z.string(), token: idSchema });
type Contact = z.infer<typeof contactSchema>;

export type SocketCaller = <Params, Result>(
  call: Call<Params, Result>,
  params: NoInfer<Params>,
) => Promise<Result>;

export function contactFile(folder: string): string {
  return path.join(folder, 'control.cbor');
}

/** The way to the `SocketServer` of this folder, or undefined when nobody listens there. */
export async function findSocket(folder: string): Promise<SocketCaller | undefined> {
  const file = contactFile(folder);
  try {
    const contact = decode(contactSchema, new Uint8Array(await readFile(file)), file);
    await send(contact, PRESENCE_CALL, {}, AbortSignal.timeout(PRESENCE_DEADLINE_MS));
    return (call, params) => send(contact, call, params);
  } catch (cause) {
    const { code } = cause as NodeJS.ErrnoException;
    if (code === 'ENOENT' || hasCode(cause, 'unavailable', 'malformed')) return undefined;
    if (code !== 'EACCES') throw cause;
    throw new NanoError('not-permitted', `${folder} belongs to another user.`, { cause });
  }
}

async function send<Params, Result>(
  { address, token }: Contact,
  call: Call<Params, Result>,
  params: Params,
  signal?: AbortSignal,
): Promise<Result> {
  const headers = { authorization: `Bearer ${token}` };
  const options = {
    socketPath: address,
    method: 'POST',
    path: `/${call.name}`,
    headers,
    agent: false,
    signal,
  };
  let response: IncomingMessage;
  let body: Uint8Array;
  try {
    response = await new Promise((resolve, reject) => {
      http.request(options, resolve).on('error', reject).end(encode(params));
    });
    body = new Uint8Array(await buffer(response));
  } catch (cause) {
    if (signal?.aborted) throw new NanoError('timeout', 'Nano is running, but does not answer.', { cause });
    throw new NanoError('unavailable', 'Nano stopped before it answered.', { cause });
  }
  if (response.statusCode === 200) return decode(call.result, body, 'the answer');
  throw fromPlainError(decode(plainErrorSchema, body, 'the answer'));
}
