import { concatBytes } from '../encoding/bytes.ts';
import { decode, encode } from '../encoding/cbor.ts';
import { fromPlainError, NanoError } from '../errors.ts';
import type { Call } from '../rpc/call.ts';
import { plainErrorSchema } from '../rpc/frames.ts';
import { CALL_PATH, CBOR_TYPE, MAX_FRAME_BYTES } from './messages.ts';
import type { ByteSource, HttpResponse, Transport } from './transport.ts';

const READ_BYTES = 16 * 1024;

/** A call that needs no socket: before sign-in, or to set a cookie. */
export async function httpCall<Params, Result>(
  transport: Transport,
  call: Call<Params, Result>,
  params: NoInfer<Params>,
  signal?: AbortSignal,
): Promise<Result> {
  const response = await transport.request(`${CALL_PATH}/${call.name}`, {
    method: 'POST',
    headers: { 'content-type': CBOR_TYPE },
    body: encode(params),
    signal,
  });
  if (response.status !== 200) throw await errorOf(response, transport.relayUrl);
  return decode(call.result, await readWhole(response.body), "the relay's answer");
}

/** The relay's own refusal, or else what a proxy or another server's status means. */
export async function errorOf({ status, body }: HttpResponse, relayUrl: string): Promise<NanoError> {
  try {
    return fromPlainError(decode(plainErrorSchema, await readWhole(body), "the relay's answer"));
  } catch (cause) {
    if (status >= 500) {
      return new NanoError('relay-offline', `The relay at ${relayUrl} is not answering (HTTP ${status}).`, {
        cause,
      });
    }
    if (status === 413) {
      return new NanoError('limit-exceeded', "A proxy before the relay refused the request's size.", {
        cause,
      });
    }
    return new NanoError('malformed', `${relayUrl} does not answer as a Nano relay (HTTP ${status}).`, {
      cause,
    });
  }
}

export async function readWhole(body: ByteSource, limit: number = MAX_FRAME_BYTES): Promise<Uint8Array> {
  const parts: Uint8Array[] = [];
  for (let total = 0; total <= limit; total += READ_BYTES) {
    const part = new Uint8Array(READ_BYTES);
    const length = await body.readInto(part);
    parts.push(part.subarray(0, length));
    if (length < READ_BYTES) return concatBytes(...parts);
  }
  body.cancel();
  throw new NanoError('limit-exceeded', `The relay's answer is over the limit of ${limit} bytes.`);
}
