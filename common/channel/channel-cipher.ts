import { native } from '#native-crypto';
import type * as z from 'zod';
import { nonceOf } from '../bulk/nonce.ts';
import { Siv, TAG_BYTES } from '../bulk/siv.ts';
import { labelled } from '../crypto/suite.ts';
import { decode } from '../encoding/cbor.ts';
import { NanoError } from '../errors.ts';
import type { ChannelKeys } from './handshake.ts';
import { MAX_SEALED_BYTES } from './messages.ts';

/** What a message is and where it belongs. A response is bound to the hash of its sealed request. */
export type Place =
  | { kind: 'request' | 'notice'; counter: number }
  | { kind: 'response'; counter: number; requestHash: Uint8Array };

export async function responsePlace(counter: number, sealedRequest: Uint8Array): Promise<Place> {
  return { kind: 'response', counter, requestHash: await native.sha256(sealedRequest) };
}

/** One end's pair of keys. They live in memory only, so nothing sealed with them outlasts a restart. */
export class ChannelCipher {
  private constructor(
    private readonly sending: Siv,
    private readonly receiving: Siv,
  ) {}

  static async create(role: 'client' | 'agent', keys: ChannelKeys): Promise<ChannelCipher> {
    const [up, down] = await Promise.all([Siv.create(keys.clientToAgent), Siv.create(keys.agentToClient)]);
    return role === 'client' ? new ChannelCipher(up, down) : new ChannelCipher(down, up);
  }

  async seal(place: Place, plaintext: Uint8Array): Promise<Uint8Array> {
    if (plaintext.length + TAG_BYTES > MAX_SEALED_BYTES) {
      throw new NanoError(
        'limit-exceeded',
        `This ${place.kind} is over the limit of ${MAX_SEALED_BYTES} bytes.`,
      );
    }
    return this.sending.seal(associatedWith(place), plaintext);
  }

  async open<T>(place: Place, sealed: Uint8Array, schema: z.ZodType<T>): Promise<T> {
    return decode(schema, await this.receiving.open(associatedWith(place), sealed), `a ${place.kind}`);
  }
}

function associatedWith({ counter, ...context }: Place): Uint8Array[] {
  return [labelled('channel/message', context), nonceOf(counter)];
}
