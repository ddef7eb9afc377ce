import * as z from 'zod';
import { idSchema } from '../encoding/schemas.ts';
import { hasCode, NanoError } from '../errors.ts';
import { contentSchema, isAuthentic, type Message, messageId, messageSchema, readBody } from './message.ts';
import type { Parties } from './parties.ts';

/** An authentic message, and what this device made of it. */
export const examinedSchema = z.object({
  id: idSchema,
  message: messageSchema,
  content: contentSchema.optional(),
  mayModerate: z.boolean(),
  exitsSeen: z.array(idSchema),
  problem: z.string().optional(),
});
export type Examined = z.infer<typeof examinedSchema>;

/** Undefined for what no party signed for this chat: that is nobody's message, and has no place in the chain. */
export async function examine(message: Message, parties: Parties): Promise<Examined | undefined> {
  const { header, body } = message;
  if (header.conversation !== parties.conversation) return undefined;
  const author = await parties.bundleOf(header).catch(unlessOffline);
  if (!author || !isAuthentic(message, author)) return undefined;

  const examined: Examined = { id: messageId(header), message, mayModerate: false, exitsSeen: [] };
  const standing = await parties.standingOf(header).catch(unlessOffline);
  if (!standing)
    return { ...examined, problem: 'It refers to changes to the room that the relay has not shown.' };
  const { member, mayPost, mayModerate, exitsSeen } = standing;
  if (!(header.kind === 'delete' ? member : mayPost)) {
    return { ...examined, problem: 'Its sender had no right to post here.' };
  }
  if (!body) return { ...examined, mayModerate, exitsSeen };

  const content = await parties
    .keyOf(header)
    .then((key) => readBody(header, body, key))
    .catch(unlessOffline);
  return {
    ...examined,
    mayModerate,
    exitsSeen,
    content,
    problem: content ? undefined : 'It cannot be decrypted.',
  };
}

/** A bad message is one marked row, but a lost connection says nothing about the message. */
function unlessOffline(error: unknown): undefined {
  if (
    !(error instanceof NanoError) ||
    hasCode(error, 'device-offline', 'relay-offline', 'timeout', 'not-signed-in')
  )
    throw error;
  return undefined;
}
