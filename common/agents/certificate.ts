import * as z from 'zod';
import { type Bundle, bundleSchema, type Identity, idOf, isBundleOf } from '../crypto/identity.ts';
import { sign, signatureSchema, verify } from '../crypto/signature.ts';
import { type Id, idSchema, timeSchema } from '../encoding/schemas.ts';
import { NanoError } from '../errors.ts';

/** An owner's word that these keys are one of their agents. */
export const certificateSchema = z.object({
  version: z.literal(1),
  owner: idSchema,
  agent: bundleSchema,
  issued: timeSchema,
  signature: signatureSchema,
});
export type Certificate = z.infer<typeof certificateSchema>;

export function certify(owner: Identity, agent: Bundle, issued: number = Date.now()): Certificate {
  const signed = { version: 1, owner: owner.id, agent, issued } as const;
  return { ...signed, signature: sign(owner.signing, 'agent/certificate', signed) };
}

export function checkCertificate(certificate: Certificate, agent: Id, owner: Bundle): void {
  const { signature, ...signed } = certificate;
  const genuine =
    signed.owner === idOf(owner) &&
    isBundleOf(agent, signed.agent) &&
    verify(owner.signingKey, 'agent/certificate', signed, signature);
  if (!genuine) {
    throw new NanoError('forged', 'The relay offered a computer that its owner did not connect.');
  }
}
