import * as z from 'zod';
import { signatureSchema } from '../crypto/signature.ts';
import { bytesUpTo, emptySchema, idSchema, timeSchema } from '../encoding/schemas.ts';
import { defineCall, defineNotice } from '../rpc/call.ts';
import { certificateSchema } from './certificate.ts';

export const MAX_AGENTS_PER_ACCOUNT = 100;

const sealedSchema = bytesUpTo(2048);

/** Over HTTP, from an agent with no owner. The relay holds it a while if `wait` is set and no answer is there. */
export const offerPairingCall = defineCall(
  'agents.offer-pairing',
  z.object({ pairing: idSchema, offer: sealedSchema, wait: z.boolean() }),
  z.object({ answer: sealedSchema.optional() }),
);

export const readPairingCall = defineCall(
  'agents.read-pairing',
  z.object({ pairing: idSchema }),
  z.object({ offer: sealedSchema }),
);

export const answerPairingCall = defineCall(
  'agents.answer-pairing',
  z.object({ pairing: idSchema, answer: sealedSchema }),
  emptySchema,
);

/** `signature` is over the socket's challenge and the owner's id. The first sign-in enters the agent. */
export const agentSignInCall = defineCall(
  'agents.sign-in',
  z.object({ certificate: certificateSchema, signature: signatureSchema }),
  emptySchema,
);

const listedAgentSchema = z.object({
  id: idSchema,
  certificate: certificateSchema,
  online: z.boolean(),
  lastSeen: timeSchema.optional(),
  /** Why the relay last turned it away. */
  refusal: z.string().max(1000).optional(),
});
export type ListedAgent = z.infer<typeof listedAgentSchema>;

export const listAgentsCall = defineCall(
  'agents.list',
  emptySchema,
  z.object({ agents: z.array(listedAgentSchema).max(MAX_AGENTS_PER_ACCOUNT) }),
);

export const revokeAgentCall = defineCall('agents.revoke', z.object({ agent: idSchema }), emptySchema);

/** To the owner's devices: an agent was paired or revoked, came or went. */
export const agentsChangedNotice = defineNotice('agents.changed', z.object({ agent: idSchema }));
