import * as z from 'zod';
import { defineRoomOperation } from '../channel/operation.ts';
import { SECRET_BYTES, SIV_KEY_BYTES } from '../crypto/suite.ts';
import { MAX_FILE_BYTES } from '../drive/entry.ts';
import { onClashSchema, pathSchema, placedSchema, versionSchema } from '../drive/messages.ts';
import { bytesOf, bytesUpTo, countSchema, emptySchema, idSchema, timeSchema } from '../encoding/schemas.ts';
import { NanoError } from '../errors.ts';
import { defineCall, defineNotice } from '../rpc/call.ts';
import { CHUNK_BYTES, LONG_RUN_CHUNKS, MAX_RUN_BYTES } from './layout.ts';

/** `GET CHUNKS_PATH/:ticket/:first/:count`, by a reader. */
export const CHUNKS_PATH = 'api/v1/chunks';
/** `POST DELIVERIES_PATH/:delivery`, by an agent. */
export const DELIVERIES_PATH = 'api/v1/deliveries';
/** `POST UPLOADS_PATH/:channel/:ticket/:first`, by an uploader. */
export const UPLOADS_PATH = 'api/v1/uploads';

/** Content up to this size comes whole in its head. */
export const MAX_INLINE_BYTES = 128 * 1024;
/** The most chunks that one response holds. */
export const MAX_SPAN_CHUNKS = 256;
/** How long a ticket can start a response. */
export const TICKET_LIFETIME_MS = 120_000;
/** How far ahead of the first missing chunk an upload may be. */
export const UPLOAD_WINDOW_CHUNKS = 256;

const sizeSchema = countSchema.max(MAX_FILE_BYTES, 'a file can have 16 TiB at most');
const digestSchema = bytesOf(SECRET_BYTES);

/** Something made from a file. `size` is a thumbnail's longest side. */
const derivationSchema = z.object({ kind: z.string().max(32), size: countSchema.optional() });
export type Derivation = z.infer<typeof derivationSchema>;

const partsSchema = z.object({
  chunks: countSchema,
  cacheKey: idSchema,
  partKey: bytesOf(SIV_KEY_BYTES),
  ticket: idSchema,
});
export type Parts = z.infer<typeof partsSchema>;

const headSchema = z.object({
  size: sizeSchema,
  version: versionSchema,
  modified: timeSchema,
  /** Equal in two heads only if the bytes are. Unlike `version`, it changes with anything about the file. */
  stamp: idSchema,
  content: z.union([bytesUpTo(MAX_INLINE_BYTES), partsSchema]),
});
export type Head = z.infer<typeof headSchema>;

export const readHead = defineRoomOperation('content.head', {
  needs: 'read',
  params: z.object({ path: pathSchema, derived: derivationSchema.optional() }),
  result: headSchema,
});

/** From an agent to the relay, just before the head: the reader on this channel may fetch these chunks. */
export const ticketNotice = defineNotice(
  'content.ticket',
  z.object({
    channel: idSchema,
    ticket: idSchema,
    cacheKey: idSchema,
    size: sizeSchema,
    cacheable: z.boolean(),
  }),
);
export type TicketGrant = z.infer<typeof ticketNotice.payload>;

/** From the relay to an agent, which posts the records to `delivery` and then answers. */
export const supplyCall = defineCall(
  'content.supply',
  z.object({
    ticket: idSchema,
    delivery: idSchema,
    first: countSchema,
    count: z.int().min(1).max(LONG_RUN_CHUNKS),
  }),
  emptySchema,
);

const destinationSchema = z.object({
  uploadId: idSchema,
  path: pathSchema,
  modified: timeSchema.optional(),
  expected: versionSchema.optional(),
  onClash: onClashSchema.optional(),
});
export type Destination = z.infer<typeof destinationSchema>;

/** A whole upload in one round trip. */
export const putFile = defineRoomOperation('content.put', {
  needs: 'upload',
  mutates: true,
  restartable: true,
  params: destinationSchema.extend({ bytes: bytesUpTo(CHUNK_BYTES) }),
  result: placedSchema,
});

const uploadTermsSchema = z.object({
  ticket: idSchema,
  key: bytesOf(SIV_KEY_BYTES),
  /** The chunks that the agent has already. */
  received: countSchema,
});
export type UploadTerms = z.infer<typeof uploadTermsSchema>;

/** Begins or resumes. It changes nothing in the drive, so it needs no operation id. */
export const beginUpload = defineRoomOperation('content.begin-upload', {
  needs: 'upload',
  params: destinationSchema.extend({ size: sizeSchema }),
  result: z.union([uploadTermsSchema, z.object({ skipped: placedSchema })]),
});

export const commitUpload = defineRoomOperation('content.commit-upload', {
  needs: 'upload',
  mutates: true,
  restartable: true,
  params: destinationSchema.extend({ size: sizeSchema, digest: digestSchema }),
  result: placedSchema,
});

export const discardUpload = defineRoomOperation('content.discard-upload', {
  needs: 'upload',
  params: z.object({ uploadId: idSchema }),
  result: emptySchema,
});

/** From the relay to an agent: the body of an uploader's POST. */
export const receiveCall = defineCall(
  'content.receive',
  z.object({ ticket: idSchema, first: countSchema, sealed: bytesUpTo(MAX_RUN_BYTES) }),
  emptySchema,
);

/** Clients answer this by asking the agent for a new ticket. */
export function ticketExpired(): NanoError {
  return new NanoError('expired', 'The transfer was interrupted. Try again.');
}
