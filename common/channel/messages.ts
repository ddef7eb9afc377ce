import * as z from 'zod';
import { MAX_FRAME_BYTES } from '../connection/messages.ts';
import { PUBLIC_KEY_BYTES } from '../crypto/box.ts';
import { principalSchema } from '../crypto/identity.ts';
import { signatureSchema } from '../crypto/signature.ts';
import { bytesOf, bytesUpTo, countSchema, idSchema } from '../encoding/schemas.ts';
import { NanoError } from '../errors.ts';
import { defineCall, defineNotice } from '../rpc/call.ts';
import { plainErrorSchema } from '../rpc/frames.ts';

export const CHANNEL_VERSION = 1;

/** Leaves room in a frame for the relay's metadata. */
export const MAX_SEALED_BYTES = MAX_FRAME_BYTES - 2048;
const MAX_HEADS = 1024;
const MAX_PASSCODE_LENGTH = 1024;

/** What a client may have unanswered at once, over all its channels. The relay allows twice as much. */
const MAX_OPEN_REQUESTS = 128;
export const MAX_OPEN_REQUEST_BYTES = 8 * 1024 * 1024;

/** One number for both limits: a small request counts as its share of the bytes. */
export function requestCost(bytes: number): number {
  return Math.max(bytes, MAX_OPEN_REQUEST_BYTES / MAX_OPEN_REQUESTS);
}

const headsSchema = z.array(idSchema).max(MAX_HEADS);
const sealedSchema = bytesUpTo(MAX_SEALED_BYTES);
const nameSchema = z.string().max(64);

/** The handshake's first message. The admin channel has no room. */
const offerSchema = z.object({
  version: countSchema,
  client: principalSchema,
  agent: idSchema,
  room: idSchema.nullable(),
  heads: headsSchema,
  ephemeral: bytesOf(PUBLIC_KEY_BYTES),
});
export type Offer = z.infer<typeof offerSchema>;

/** The second message. `salted` says whether the epoch's room key enters the channel's keys. */
const answerSchema = z.object({
  version: countSchema,
  epoch: idSchema.nullable(),
  salted: z.boolean(),
  heads: headsSchema,
  ephemeral: bytesOf(PUBLIC_KEY_BYTES),
  signature: signatureSchema,
});
export type Answer = z.infer<typeof answerSchema>;

/** `proof` is the handshake's third message. It rides on every request until one is answered. */
const sealedRequestSchema = z.object({
  channel: idSchema,
  counter: countSchema,
  proof: signatureSchema.optional(),
  sealed: sealedSchema,
});
export type SealedRequest = z.infer<typeof sealedRequestSchema>;

const sealedResponseSchema = z.object({ sealed: sealedSchema });

/** What the relay adds when it passes a message on to an agent. None of it is trusted. */
const routeSchema = z.object({ channel: idSchema, sender: principalSchema, room: idSchema.nullable() });
export type Route = z.infer<typeof routeSchema>;

// From a client to the relay.
export const openChannelCall = defineCall(
  'channel.open',
  z.object({ offer: offerSchema }),
  z.object({ channel: idSchema, answer: answerSchema }),
);
export const requestCall = defineCall('channel.request', sealedRequestSchema, sealedResponseSchema);

// From the relay to an agent.
export const acceptChannelCall = defineCall(
  'channel.accept',
  routeSchema.extend({ offer: offerSchema }),
  z.object({ answer: answerSchema }),
);
export const serveCall = defineCall(
  'channel.serve',
  sealedRequestSchema.extend(routeSchema.shape),
  sealedResponseSchema,
);

/** From an agent, through the relay, to a client. */
export const sealedNotice = defineNotice(
  'channel.notice',
  z.object({ channel: idSchema, counter: countSchema, sealed: sealedSchema }),
);

/** From either end to the relay, and from there to the other end. */
export const closeNotice = defineNotice('channel.close', z.object({ channel: idSchema }));

// Inside the encryption.
export const requestSchema = z.object({
  room: idSchema.nullable(),
  name: nameSchema,
  params: z.unknown(),
  operationId: idSchema.optional(),
  passcode: z.string().max(MAX_PASSCODE_LENGTH).optional(),
});
export type Request = z.infer<typeof requestSchema>;

export const responseSchema = z.object({ value: z.unknown().optional(), error: plainErrorSchema.optional() });
export type Response = z.infer<typeof responseSchema>;

export const noticeSchema = z.object({ name: nameSchema, payload: z.unknown() });
export type InnerNotice = z.infer<typeof noticeSchema>;

/** Clients answer this with a new handshake. */
export function unknownChannel(): NanoError {
  return new NanoError(
    'unknown-channel',
    'The connection to the computer that shares these files was interrupted.',
  );
}
