// The calls and notices of an account's socket.
import * as z from 'zod';
import { bundleSchema } from '../crypto/identity.ts';
import { signatureSchema } from '../crypto/signature.ts';
import { bytesOf, bytesUpTo, countSchema, emptySchema, idSchema } from '../encoding/schemas.ts';
import { defineCall, defineNotice } from '../rpc/call.ts';
import {
  accountDetailsSchema,
  avatarSchema,
  codeSchema,
  deviceSchema,
  emailSchema,
  HALF_KEY_BYTES,
  lockSchema,
  passwordLockSchema,
  profileSchema,
  secondFactorSchema,
  secretSchema,
  usernameSchema,
} from './schemas.ts';

export const MAX_DEVICES = 100;
export const MAX_PROFILES_PER_CALL = 32;
export const MAX_SECTIONS = 64;
export const MAX_SECTION_BYTES = 768 * 1024;
export const AUTHENTICATOR_SECRET_BYTES = 20;

const sectionNameSchema = z.string().regex(/^[a-z][a-z0-9.-]{0,99}$/, 'not a section name');
const sectionRevisionSchema = z.object({ section: sectionNameSchema, revision: countSchema });
export type SectionRevision = z.infer<typeof sectionRevisionSchema>;

export const sealedSectionSchema = z.object({ revision: countSchema, sealed: bytesUpTo(MAX_SECTION_BYTES) });
export type SealedSection = z.infer<typeof sealedSectionSchema>;

export const resumeCall = defineCall(
  'accounts.resume',
  z.object({ token: secretSchema }),
  z.object({
    relayHalf: bytesOf(HALF_KEY_BYTES),
    details: accountDetailsSchema,
    sections: z.array(sectionRevisionSchema).max(MAX_SECTIONS),
  }),
);

export const detailsNotice = defineNotice('accounts.details', accountDetailsSchema);

export const signOutCall = defineCall('accounts.sign-out', emptySchema, emptySchema);

export const devicesCall = defineCall(
  'accounts.devices',
  emptySchema,
  z.object({ devices: z.array(deviceSchema).max(MAX_DEVICES) }),
);

export const endDevicesCall = defineCall(
  'accounts.end-devices',
  z.object({ ids: z.array(idSchema).max(MAX_DEVICES) }),
  emptySchema,
);

export const devicesNotice = defineNotice('accounts.devices-changed', emptySchema);

export const profilesCall = defineCall(
  'accounts.profiles',
  z.object({ ids: z.array(idSchema).max(MAX_PROFILES_PER_CALL) }),
  z.object({ profiles: z.array(profileSchema).max(MAX_PROFILES_PER_CALL) }),
);

export const lookUpCall = defineCall(
  'accounts.look-up',
  z.object({ username: usernameSchema }),
  z.object({ id: idSchema, bundle: bundleSchema }),
);

export const setAvatarCall = defineCall(
  'accounts.set-avatar',
  z.object({ avatar: avatarSchema.optional() }),
  accountDetailsSchema,
);

export const readSectionCall = defineCall(
  'accounts.read-section',
  z.object({ section: sectionNameSchema }),
  z.object({ stored: sealedSectionSchema.optional() }),
);

/** Refused with `conflict` unless the relay holds revision `replaces`, which is 0 for a new section. */
export const writeSectionCall = defineCall(
  'accounts.write-section',
  sealedSectionSchema.extend({ section: sectionNameSchema, replaces: countSchema }),
  emptySchema,
);

export const sectionNotice = defineNotice('accounts.section-changed', sectionRevisionSchema);

/** Mails the codes for a change of address. `codeHint` is missing if the operator has waived the account's code. */
export const prepareEmailCall = defineCall(
  'accounts.prepare-email',
  z.object({ email: emailSchema, authKey: secretSchema, mailCode: z.boolean().optional() }),
  z.object({ codeHint: z.string().max(8192).optional() }),
);

/** Checks a code without using it up, so that a device leaves its rooms only for a deletion that will happen. */
export const prepareDeletionCall = defineCall('accounts.prepare-deletion', secondFactorSchema, emptySchema);

export const accountChangeSchema = z.discriminatedUnion('type', [
  z.object({ type: z.literal('password'), email: emailSchema, lock: passwordLockSchema }),
  z.object({
    type: z.literal('email'),
    email: emailSchema,
    lock: passwordLockSchema,
    authKey: secretSchema,
    newAddressCode: codeSchema,
  }),
  z.object({ type: z.literal('recovery-key'), lock: lockSchema }),
  z.object({ type: z.literal('code-at-sign-in'), enabled: z.boolean() }),
  z.object({
    type: z.literal('add-authenticator'),
    secret: bytesOf(AUTHENTICATOR_SECRET_BYTES),
    appCode: codeSchema,
  }),
  z.object({ type: z.literal('remove-authenticator') }),
  z.object({ type: z.literal('deletion') }),
]);
export type AccountChange = z.infer<typeof accountChangeSchema>;

/** The account's key signs the change together with the socket's challenge. */
export const changeCall = defineCall(
  'accounts.change',
  secondFactorSchema.extend({ change: accountChangeSchema, signature: signatureSchema }),
  accountDetailsSchema,
);
