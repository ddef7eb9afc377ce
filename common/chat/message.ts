import * as z from 'zod';
import { seal, unseal } from '../crypto/envelope.ts';
import type { Bundle, Identity } from '../crypto/identity.ts';
import { sign, signatureSchema, verify } from '../crypto/signature.ts';
import { deriveKey, hash, hashId } from '../crypto/suite.ts';
import { equalBytes, utf8 } from '../encoding/bytes.ts';
import { decode, encode } from '../encoding/cbor.ts';
import { bytesOf, bytesUpTo, countSchema, type Id, idSchema, timeSchema } from '../encoding/schemas.ts';
import { NanoError } from '../errors.ts';
import { type Content, MAX_LINKED_FILES, MAX_MESSAGE_BYTES } from './chat.ts';

/** The text, and room for the paths of linked files. */
const MAX_BODY_BYTES = 2 * MAX_MESSAGE_BYTES;
const MAX_HEADS = 256;
/** Unknown fields could otherwise make a message that fits in no page. */
const MAX_HEADER_BYTES = 32 * 1024;

export const messageRefSchema = z.object({ index: countSchema, id: idSchema });
export const kindSchema = z.enum(['post', 'edit', 'delete']);

export const contentSchema: z.ZodType<Content> = z.object({
  text: z.string(),
  replyTo: messageRefSchema.optional(),
  files: z
    .array(z.object({ path: z.string(), type: z.enum(['file', 'folder']) }))
    .max(MAX_LINKED_FILES)
    .optional(),
});

/** What the author signs. The relay can read it. */
const knownHeaderSchema = z.object({
  version: z.literal(1),
  /** A room's id, or `dialogueId`. */
  conversation: idSchema,
  /** Each message names its place and the one before it, so that none can be dropped, moved or repeated unseen. */
  index: countSchema,
  previous: idSchema.optional(),
  author: idSchema,
  /** Random, and the same each time the author signs this message for another place. */
  key: idSchema,
  time: timeSchema,
  heads: z.array(idSchema).max(MAX_HEADS),
  epoch: idSchema.optional(),
  kind: kindSchema,
  target: messageRefSchema.optional(),
  /** It outlasts a deleted body. */
  bodyHash: bytesOf(32).optional(),
});
export type Header = z.infer<typeof knownHeaderSchema>;

/** Fields of later versions are kept, as they are signed too. They are flat, so that no page nests too deep. */
const headerSchema: z.ZodType<Header> = knownHeaderSchema.catchall(
  z.union([z.int(), z.boolean(), z.string(), bytesUpTo(MAX_HEADER_BYTES)]),
);

export const messageSchema = z.object({
  header: headerSchema.refine(
    (header) => encode(header).length <= MAX_HEADER_BYTES,
    `a header has at most ${MAX_HEADER_BYTES} bytes`,
  ),
  signature: signatureSchema,
  body: bytesUpTo(MAX_BODY_BYTES).optional(),
});
export type Message = z.infer<typeof messageSchema>;

export type Draft = Pick<
  Header,
  'conversation' | 'index' | 'previous' | 'key' | 'time' | 'heads' | 'epoch' | 'kind' | 'target'
>;

export function dialogueId(one: Id, other: Id): Id {
  return hashId('chat/dialogue-id', [one, other].sort());
}

export function messageId(header: Header): Id {
  return hashId('chat/message-id', header);
}

export function checkContent({ text, files = [] }: Content): void {
  if (text.trim() === '' && files.length === 0) throw new NanoError('invalid-input', 'The message is empty.');
  if (utf8(text).length > MAX_MESSAGE_BYTES) {
    throw new NanoError(
      'limit-exceeded',
      `A message can hold ${MAX_MESSAGE_BYTES / 1024} KiB of text at most.`,
    );
  }
  if (files.length > MAX_LINKED_FILES || encode(files).length > MAX_MESSAGE_BYTES / 2) {
    const limit = `${MAX_LINKED_FILES} files, with ${MAX_MESSAGE_BYTES / 2048} KiB of paths`;
    throw new NanoError('limit-exceeded', `A message can link ${limit} at most.`);
  }
}

/** `secret` is the epoch's key, or the dialogue's. A deletion has no content. */
export function writeMessage(author: Identity, draft: Draft, secret: Uint8Array, content?: Content): Message {
  const unsealed: Header = { version: 1, ...draft, author: author.id };
  const body =
    content && seal(bodyKey(secret, unsealed), 'chat/body', bodyContext(unsealed), encode(content));
  const header = { ...unsealed, bodyHash: body && hash('chat/body-hash', body) };
  return { header, signature: sign(author.signing, 'chat/message', header), body };
}

/** Whether the header is the author's, and the body, if there is one, the header's. */
export function isAuthentic({ header, signature, body }: Message, author: Bundle): boolean {
  if (body && !(header.bodyHash && equalBytes(header.bodyHash, hash('chat/body-hash', body)))) return false;
  return verify(author.signingKey, 'chat/message', header, signature);
}

export function readBody(header: Header, body: Uint8Array, secret: Uint8Array): Content {
  const plaintext = unseal(bodyKey(secret, header), 'chat/body', bodyContext(header), body);
  return decode(contentSchema, plaintext, 'this message');
}

function bodyKey(secret: Uint8Array, { conversation }: Header): Uint8Array {
  return deriveKey(secret, 'chat/key', conversation);
}

// Naming the author keeps another member from signing the same body as their own.
function bodyContext({ conversation, author, key }: Header): unknown {
  return { conversation, author, key };
}
