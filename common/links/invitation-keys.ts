import * as z from 'zod';
import type { Bundle, Identity } from '../crypto/identity.ts';
import { sign, signatureSchema, verify } from '../crypto/signature.ts';
import { type Id, idSchema } from '../encoding/schemas.ts';

/** Shows the relay that whoever registers with an address holds an open invitation to a room. */
export const registrationPassSchema = z.object({
  room: idSchema,
  invitation: idSchema,
  signature: signatureSchema,
});
export type RegistrationPass = z.infer<typeof registrationPassSchema>;

export function signRegistrationPass(invitation: Identity, room: Id, email: string): RegistrationPass {
  const signature = sign(invitation.signing, 'invitation/registration', { room, email });
  return { room, invitation: invitation.id, signature };
}

export function isPassOf(invitation: Bundle, { room, signature }: RegistrationPass, email: string): boolean {
  return verify(invitation.signingKey, 'invitation/registration', { room, email }, signature);
}
