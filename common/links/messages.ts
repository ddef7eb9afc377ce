import * as z from 'zod';
import { bundleSchema } from '../crypto/identity.ts';
import { signatureSchema } from '../crypto/signature.ts';
import { countSchema, emptySchema, idSchema } from '../encoding/schemas.ts';
import { sealedTextSchema } from '../rooms/graph/changes.ts';
import { defineCall } from '../rpc/call.ts';

const locationSchema = z.object({ room: idSchema, locator: idSchema });

/** The username of whoever made the link, as the relay knows it. */
const makerSchema = z.string().max(64);

/** All that a guest without the graph learns of the room. */
const visitSchema = z.object({
  maker: makerSchema,
  scope: sealedTextSchema,
  owner: bundleSchema,
  attached: z.object({ agent: bundleSchema, serial: countSchema, certificate: signatureSchema }).optional(),
  agentOnline: z.boolean(),
});
export type Visit = z.infer<typeof visitSchema>;

/** Over HTTP, before sign-in. It fails unless the link or invitation is open. Only an invitation shows its scope. */
export const lookCall = defineCall(
  'links.look',
  locationSchema,
  z.object({ maker: makerSchema, scope: sealedTextSchema.optional() }),
);

/** The signature is over the room and the socket's challenge. */
export const linkSignInCall = defineCall(
  'links.sign-in',
  locationSchema.extend({ signature: signatureSchema }),
  visitSchema,
);

export const visitCall = defineCall('links.visit', emptySchema, visitSchema);

export const acceptCall = defineCall(
  'links.accept-invitation',
  z.object({ room: idSchema, invitation: idSchema, signature: signatureSchema }),
  emptySchema,
);
