import * as z from 'zod';
import { sealTo, unsealWith } from '../crypto/box.ts';
import { seal, unseal } from '../crypto/envelope.ts';
import { type Identity, idOf } from '../crypto/identity.ts';
import { pathSchema } from '../drive/messages.ts';
import { fromUtf8, utf8 } from '../encoding/bytes.ts';
import { decode, encode } from '../encoding/cbor.ts';
import { countSchema, type Id, timeSchema } from '../encoding/schemas.ts';
import { NanoError } from '../errors.ts';
import { type ChangeOf, LINK_KINDS, rolesSchema } from '../rooms/graph/changes.ts';
import type { Keyring } from '../rooms/keys/keyring.ts';
import type { RoomKey } from '../rooms/keys/profile.ts';
import { formatToken, parseToken, type Token } from './token.ts';

const toldSchema = z.object({
  /** Of the room, folder or file: never the way to it. */
  name: z.string(),
  /** The maker's username. */
  from: z.string(),
  expires: timeSchema.optional(),
});

/** What a link's guest is told. */
export const linkScopeSchema = toldSchema.extend({
  kind: z.enum(LINK_KINDS),
  uploadLimit: countSchema.optional(),
  /** Agents that were attached before the link was made have lower serials, and are refused. */
  agentSerial: countSchema,
});
export type LinkScope = z.infer<typeof linkScopeSchema>;

export const invitationScopeSchema = toldSchema.extend({ roles: rolesSchema });
export type InvitationScope = z.infer<typeof invitationScopeSchema>;

/** What the agent enforces. */
const targetSchema = z.object({ path: pathSchema, uploadLimit: countSchema.optional() });
export type LinkTarget = z.infer<typeof targetSchema>;

/** Under the link's own secret and not to its public key, to which the relay too could seal a scope. */
export function sealScope(seed: Uint8Array, room: Id, scope: LinkScope | InvitationScope): Uint8Array {
  return seal(seed, 'link/scope', room, encode(scope));
}

/** The maker and the relay must agree on the maker's name, so that neither alone can pose as someone else. */
export function openScope<T extends { from: string }>(
  schema: z.ZodType<T>,
  seed: Uint8Array,
  room: Id,
  told: { scope: Uint8Array; maker: string },
): T {
  const scope = decode(schema, unseal(seed, 'link/scope', room, told.scope), 'what this link shares');
  if (scope.from === told.maker) return scope;
  throw new NanoError(
    'forged',
    'This link claims to be from someone who did not make it, so Nano refused it.',
  );
}

export function sealTarget({ room, key }: RoomKey, link: Id, target: LinkTarget): Uint8Array {
  return seal(key, 'link/scope-for-room', { room, link }, encode(target));
}

export function openTarget(keyring: Keyring, room: Id, change: ChangeOf<'link'>): LinkTarget {
  const context = { room, link: idOf(change.bundle) };
  const bytes = unseal(keyring.require(change.epoch), 'link/scope-for-room', context, change.target);
  return decode(targetSchema, bytes, 'where this link leads');
}

export function sealToken(maker: Identity, token: Token): Uint8Array {
  return sealTo(maker.box.publicKey, 'link/secret-for-maker', token.room, utf8(formatToken(token)));
}

export function openToken(maker: Identity, room: Id, sealed: Uint8Array): Token {
  return parseToken(fromUtf8(unsealWith(maker.box, 'link/secret-for-maker', room, sealed)));
}
