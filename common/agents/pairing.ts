import * as z from 'zod';
import { seal, unseal } from '../crypto/envelope.ts';
import { bundleSchema } from '../crypto/identity.ts';
import { hashId, SECRET_BYTES } from '../crypto/suite.ts';
import { fromBase32 } from '../encoding/bytes.ts';
import { decode, encode } from '../encoding/cbor.ts';
import type { Id } from '../encoding/schemas.ts';
import { NanoError } from '../errors.ts';
import { adminPolicySchema, agentNameSchema } from './admin-operations.ts';
import { certificateSchema } from './certificate.ts';
import { MAX_PASSCODE_DIGITS } from './passcode.ts';

const offerSchema = z.object({
  bundle: bundleSchema,
  name: agentNameSchema,
  platform: z.string().max(32),
  policy: adminPolicySchema,
  /** Whether the answer may set the first passcode. */
  wantsPasscode: z.boolean(),
});
export type PairingOffer = z.infer<typeof offerSchema>;

const answerSchema = z.object({
  owner: bundleSchema,
  username: z.string().max(256),
  certificate: certificateSchema,
  name: agentNameSchema.optional(),
  passcode: z.string().max(MAX_PASSCODE_DIGITS).optional(),
});
export type PairingAnswer = z.infer<typeof answerSchema>;

/** The secret in a pairing link's fragment. The relay sees only `id` and what was sealed under it. */
export class PairingSecret {
  readonly id: Id;
  private readonly secret: Uint8Array;

  constructor(token: string) {
    this.secret = fromBase32(token.trim());
    if (this.secret.length !== SECRET_BYTES) {
      throw new NanoError('malformed', 'This link is incomplete. Copy all of it and try again.');
    }
    this.id = hashId('agent/pairing-id', this.secret);
  }

  sealOffer(offer: PairingOffer): Uint8Array {
    return seal(this.secret, 'agent/pairing-offer', this.id, encode(offer));
  }

  openOffer(sealed: Uint8Array): PairingOffer {
    return decode(offerSchema, unseal(this.secret, 'agent/pairing-offer', this.id, sealed), 'the offer');
  }

  sealAnswer(answer: PairingAnswer): Uint8Array {
    return seal(this.secret, 'agent/pairing-answer', this.id, encode(answer));
  }

  openAnswer(sealed: Uint8Array): PairingAnswer {
    return decode(answerSchema, unseal(this.secret, 'agent/pairing-answer', this.id, sealed), 'the answer');
  }
}
