import * as z from 'zod';
import type { Identity } from '../../crypto/identity.ts';
import { sign, signatureSchema } from '../../crypto/signature.ts';
import { hashId, randomId } from '../../crypto/suite.ts';
import { decode, encode } from '../../encoding/cbor.ts';
import { bytesUpTo, type Id, idSchema, timeSchema } from '../../encoding/schemas.ts';
import { NanoError } from '../../errors.ts';
import { MAX_BLOCK_BYTES, MAX_CHANGES, MAX_REQUEST_BYTES } from '../limits.ts';
import { type Change, changeSchema, headsSchema } from './changes.ts';

const VERSION = 1;

// Bodies stay bytes, so that fields which a later version adds are still hashed and signed.
export const signedBlockSchema = z.object({ body: bytesUpTo(MAX_BLOCK_BYTES), signature: signatureSchema });
export type SignedBlock = z.infer<typeof signedBlockSchema>;

export const signedRequestSchema = z.object({
  body: bytesUpTo(MAX_REQUEST_BYTES),
  signature: signatureSchema,
});
export type SignedRequest = z.infer<typeof signedRequestSchema>;

const changesSchema = z.array(changeSchema).max(MAX_CHANGES);

const bodySchema = z.object({
  version: z.literal(VERSION),
  /** Absent from the first block, whose id is the room's. */
  room: idSchema.optional(),
  parents: headsSchema,
  signer: idSchema,
  time: timeSchema,
  changes: changesSchema,
  request: signedRequestSchema.optional(),
});
type Body = z.infer<typeof bodySchema>;

const requestSchema = z.object({
  version: z.literal(VERSION),
  room: idSchema,
  heads: headsSchema,
  requester: idSchema,
  nonce: idSchema,
  changes: changesSchema,
});

/** What a member asks the attached agent to enter for them. */
export interface Request extends z.infer<typeof requestSchema> {
  id: Id;
  signed: SignedRequest;
}

/** A block that is well formed. Only the graph can tell whether it is genuine and allowed. */
export interface Block extends Omit<Body, 'request'> {
  id: Id;
  signed: SignedBlock;
  request?: Request;
}

export function signBlock(
  signer: Identity,
  content: Pick<Body, 'room' | 'parents' | 'changes' | 'request'>,
): Block {
  const body = encode({ version: VERSION, signer: signer.id, time: Date.now(), ...content });
  if (body.length > MAX_BLOCK_BYTES) {
    throw new NanoError('limit-exceeded', `One change to a room can be at most ${MAX_BLOCK_BYTES} bytes.`);
  }
  return readBlock({ body, signature: sign(signer.signing, 'room/block', body) });
}

export function readBlock(signed: SignedBlock): Block {
  const { request, ...body } = readVersioned(bodySchema, signed.body, 'a change to the room');
  const id = hashId('room/block-id', [signed.body, signed.signature]);
  return { ...body, id, signed, request: request && readRequest(request) };
}

export function signRequest(requester: Identity, room: Id, heads: Id[], changes: Change[]): SignedRequest {
  const body = encode({ version: VERSION, room, heads, requester: requester.id, nonce: randomId(), changes });
  return { body, signature: sign(requester.signing, 'room/request', body) };
}

export function readRequest(signed: SignedRequest): Request {
  const request = readVersioned(requestSchema, signed.body, 'a request to change the room');
  return { ...request, id: hashId('room/request-id', signed.body), signed };
}

/** The block's own changes, and those of its request. */
export function changesOf(block: Block): Change[] {
  return [...(block.request?.changes ?? []), ...block.changes];
}

function readVersioned<T>(schema: z.ZodType<T>, bytes: Uint8Array, what: string): T {
  try {
    return decode(schema, bytes, what);
  } catch (cause) {
    if (decode(z.object({ version: z.int() }), bytes, what).version <= VERSION) throw cause;
    throw new NanoError('version-mismatch', 'This room was changed by a newer Nano. Update to open it.', {
      cause,
    });
  }
}
