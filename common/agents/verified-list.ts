import * as z from 'zod';
import type { Bundle, Identity } from '../crypto/identity.ts';
import { sign, signatureSchema, verify } from '../crypto/signature.ts';
import { hashId } from '../crypto/suite.ts';
import { countSchema, type Id, idSchema } from '../encoding/schemas.ts';
import { NanoError } from '../errors.ts';

const MAX_VERIFIED_PEOPLE = 10_000;

/** The people whom an owner has verified, for one agent. A higher `serial` replaces a lower one. */
export const verifiedListSchema = z.object({
  version: z.literal(1),
  agent: idSchema,
  serial: countSchema,
  people: z.array(idSchema).max(MAX_VERIFIED_PEOPLE),
  signature: signatureSchema,
});
export type VerifiedList = z.infer<typeof verifiedListSchema>;

export function signVerifiedList(owner: Identity, agent: Id, serial: number, people: Id[]): VerifiedList {
  const signed = { version: 1 as const, agent, serial, people: people.toSorted() };
  return { ...signed, signature: sign(owner.signing, 'trust/verified-list', signed) };
}

export function checkVerifiedList({ signature, ...signed }: VerifiedList, agent: Id, owner: Bundle): void {
  if (signed.agent === agent && verify(owner.signingKey, 'trust/verified-list', signed, signature)) return;
  throw new NanoError('forged', "This list of verified people is not from this computer's owner.");
}

export function verifiedDigest(people: Iterable<Id>): Id {
  return hashId('trust/verified-list', [...people].sort());
}
