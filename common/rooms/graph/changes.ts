import * as z from 'zod';
import { BOX_OVERHEAD } from '../../crypto/box.ts';
import { bundleSchema } from '../../crypto/identity.ts';
import { signatureSchema } from '../../crypto/signature.ts';
import { SECRET_BYTES } from '../../crypto/suite.ts';
import { bytesOf, bytesUpTo, countSchema, idSchema, timeSchema } from '../../encoding/schemas.ts';
import { MAX_AVATAR_BYTES, MAX_HEADS } from '../limits.ts';
import { ROLES } from '../roles.ts';

const MAX_HOLDERS = 2048;
const MAX_WRAPPED_EPOCHS = 1024;
const MAX_SEALED_TEXT_BYTES = 32 * 1024;

export const LINK_KINDS = ['room', 'folder', 'file', 'upload'] as const;
export type LinkKind = (typeof LINK_KINDS)[number];

export const headsSchema = z.array(idSchema).max(MAX_HEADS);
export const rolesSchema = z.array(z.enum(ROLES)).max(ROLES.length);
export const sealedTextSchema = bytesUpTo(MAX_SEALED_TEXT_BYTES);

/** An epoch's key, sealed to each holder. */
const boxesSchema = z.array(z.tuple([idSchema, bytesOf(BOX_OVERHEAD + SECRET_BYTES)])).max(MAX_HOLDERS);
export type Boxes = z.infer<typeof boxesSchema>;

/** What a link and an invitation have in common: keys that derive from a secret in a URL. */
const secretHolder = {
  bundle: bundleSchema,
  locator: idSchema,
  expires: timeSchema.optional(),
  /** What the holder is told, sealed under the secret. */
  scope: sealedTextSchema,
  /** The URL's token, sealed to the maker, who can so copy it again. */
  token: sealedTextSchema,
};

export const changeSchema = z.discriminatedUnion('type', [
  z.object({ type: z.literal('create'), owner: bundleSchema }),
  z.object({ type: z.literal('delete') }),
  z.object({
    type: z.literal('attach'),
    agent: bundleSchema,
    serial: countSchema,
    certificate: signatureSchema,
  }),
  z.object({ type: z.literal('detach'), agent: idSchema }),
  z.object({
    type: z.literal('grant'),
    member: bundleSchema,
    roles: rolesSchema,
    acceptance: z.object({ invitation: idSchema, signature: signatureSchema }).optional(),
  }),
  z.object({
    type: z.literal('roles'),
    member: idSchema,
    add: rolesSchema,
    drop: rolesSchema,
    lastMessage: idSchema.optional(),
  }),
  z.object({ type: z.literal('remove'), member: idSchema, lastMessage: idSchema.optional() }),
  z.object({ type: z.literal('leave'), lastMessage: idSchema.optional() }),
  z.object({ type: z.literal('settings'), links: z.boolean().optional(), board: z.boolean().optional() }),
  z.object({
    type: z.literal('profile'),
    field: z.enum(['name', 'avatar']),
    epoch: idSchema,
    sealed: bytesUpTo(MAX_AVATAR_BYTES + BOX_OVERHEAD),
  }),
  z.object({
    type: z.literal('link'),
    kind: z.enum(LINK_KINDS),
    ...secretHolder,
    /** Where it leads, sealed under this epoch for the agent and the members. */
    epoch: idSchema,
    target: sealedTextSchema,
  }),
  z.object({ type: z.literal('invitation'), roles: rolesSchema, ...secretHolder }),
  z.object({ type: z.literal('revoke'), link: idSchema }),
  z.object({
    type: z.literal('epoch'),
    commitment: bytesOf(SECRET_BYTES),
    boxes: boxesSchema,
    /** Earlier epochs' keys, each sealed under this one. */
    wraps: z.array(z.tuple([idSchema, bytesUpTo(BOX_OVERHEAD)])).max(MAX_WRAPPED_EPOCHS),
  }),
  z.object({ type: z.literal('keys'), epoch: idSchema, boxes: boxesSchema }),
]);

export type Change = z.infer<typeof changeSchema>;
export type ChangeOf<Type extends Change['type']> = Extract<Change, { type: Type }>;

/** Whether the change takes anything away from a person, a link or an agent. */
export function cutsAccess(change: Change): boolean {
  if (change.type === 'roles') return change.drop.length > 0;
  if (change.type === 'settings') return change.links === false;
  return ['remove', 'revoke', 'detach', 'delete'].includes(change.type);
}
