import * as z from 'zod';
import { bundleSchema } from '../crypto/identity.ts';
import { countSchema, emptySchema, idSchema } from '../encoding/schemas.ts';
import { defineCall, defineNotice } from '../rpc/call.ts';
import { messageSchema } from './message.ts';

export const MAX_PAGE_MESSAGES = 100;
export const MAX_LISTED_CHATS = 2000;

export const chatSchema = z.object({ kind: z.enum(['room', 'dialogue']), id: idSchema });

export const summarySchema = z.object({
  chat: chatSchema,
  length: countSchema,
  read: countSchema,
  unread: countSchema,
});

/** The newest messages from `from` up to `before`, oldest first: `limit` of them, or as many as fit a frame. */
export const pageCall = defineCall(
  'chat.page',
  z.object({
    chat: chatSchema,
    from: countSchema,
    before: countSchema.optional(),
    limit: z.int().min(1).max(MAX_PAGE_MESSAGES),
  }),
  z.object({ length: countSchema, messages: z.array(messageSchema).max(MAX_PAGE_MESSAGES) }),
);

/**
 * Fails with `conflict` unless the message follows the chain's last. One whose key the chain has already is
 * `repeated`, and not added. `restored` marks an old message, anyone's, that the relay has lost.
 */
export const postCall = defineCall(
  'chat.post',
  z.object({ chat: chatSchema, message: messageSchema, restored: z.boolean().optional() }),
  z.object({ repeated: z.boolean() }),
);

/** The named rooms that the caller is in, and all the caller's dialogues. */
export const summariesCall = defineCall(
  'chat.summaries',
  z.object({ rooms: z.array(idSchema).max(MAX_LISTED_CHATS) }),
  z.object({ summaries: z.array(summarySchema) }),
);

export const markReadCall = defineCall(
  'chat.mark-read',
  z.object({ chat: chatSchema, read: countSchema }),
  emptySchema,
);

export const partnerCall = defineCall(
  'chat.partner',
  z.object({ id: idSchema }),
  z.object({ bundle: bundleSchema }),
);

export const postedNotice = defineNotice(
  'chat.posted',
  z.object({ chat: chatSchema, message: messageSchema }),
);

/** To an account's devices, when it has read or posted. */
export const readNotice = defineNotice('chat.read', summarySchema);
