import * as z from 'zod';
import { defineAdminOperation, defineRoomOperation } from '../channel/operation.ts';
import { bundleSchema } from '../crypto/identity.ts';
import { signatureSchema } from '../crypto/signature.ts';
import { countSchema, emptySchema, idSchema } from '../encoding/schemas.ts';
import { defineCall, defineNotice } from '../rpc/call.ts';
import { signedBlockSchema, signedRequestSchema } from './graph/block.ts';
import { headsSchema } from './graph/changes.ts';
import { MAX_BLOCKS, MAX_HEADS, MAX_LINKS, MAX_ROOMS_PER_PRINCIPAL } from './limits.ts';

const roomSchema = z.object({ room: idSchema });
const pageSchema = z.array(signedBlockSchema).max(MAX_BLOCKS);

/** The relay's word on a room. It says what to fetch and show; only blocks decide anything. */
const statusSchema = z.object({
  room: idSchema,
  /** `invited` has not answered yet. `waiting` accepted an invitation link, and is not entered yet. */
  standing: z.enum(['in', 'invited', 'waiting', 'out', 'unknown']),
  /** For someone who is out: the blocks that put them out. */
  heads: headsSchema,
  agentOnline: z.boolean(),
  /** How many have not answered their invitation. */
  invited: countSchema,
  /** How many wait for the owner's device or the agent to enter them. */
  waiting: countSchema,
});
export type RoomStatus = z.infer<typeof statusSchema>;

export const acceptanceSchema = z.object({
  invitation: idSchema,
  member: bundleSchema,
  signature: signatureSchema,
});
export type Acceptance = z.infer<typeof acceptanceSchema>;

export const listCall = defineCall(
  'rooms.list',
  emptySchema,
  z.object({ rooms: z.array(statusSchema).max(MAX_ROOMS_PER_PRINCIPAL) }),
);

/** The first page of the blocks that `have` does not include. */
export const fetchCall = defineCall(
  'rooms.fetch',
  roomSchema.extend({ have: z.array(idSchema).max(MAX_HEADS * 4) }),
  z.object({ status: statusSchema, blocks: pageSchema, more: z.boolean() }),
);

/** With `expected`, it fails with `conflict` unless those are the relay's heads. */
export const pushCall = defineCall(
  'rooms.push',
  roomSchema.extend({ blocks: pageSchema, expected: headsSchema.optional() }),
  statusSchema,
);

export const rosterCall = defineCall(
  'rooms.roster',
  roomSchema,
  z.object({ invited: z.array(idSchema), acceptances: z.array(acceptanceSchema).max(MAX_LINKS) }),
);

/** Accepts an invitation by username. Declining one is leaving. */
export const joinCall = defineCall('rooms.join', roomSchema, statusSchema);

export const statusNotice = defineNotice('rooms.status', statusSchema);

/** A member asks the agent to enter a change. The request's own id keeps it from running twice. */
export const requestOperation = defineRoomOperation('rooms.request', {
  needs: 'member',
  params: z.object({ request: signedRequestSchema }),
  result: z.object({ heads: headsSchema }),
});

/** The owner hands blocks to the agent, past a relay that might hold them back. */
export const deliverOperation = defineAdminOperation('rooms.deliver', {
  needs: 'owner',
  params: roomSchema.extend({ blocks: pageSchema }),
  /** Not `stored` when the agent lacks their parents. */
  result: z.object({ stored: z.boolean(), heads: headsSchema }),
});
