// The calls that lead to a session. They go over HTTP, because their answers set its cookie.
import * as z from 'zod';
import { bundleSchema } from '../crypto/identity.ts';
import { signatureSchema } from '../crypto/signature.ts';
import { bytesOf, bytesUpTo, emptySchema, idSchema } from '../encoding/schemas.ts';
import { registrationPassSchema } from '../links/invitation-keys.ts';
import { defineCall } from '../rpc/call.ts';
import {
  emailSchema,
  newDeviceSchema,
  newSessionSchema,
  passwordLockSchema,
  relayInfoSchema,
  SALT_BYTES,
  secondFactorSchema,
  secretSchema,
  usernameSchema,
  wrappedAccountSchema,
  wrappedSchema,
} from './schemas.ts';

export const sealedPageSchema = bytesUpTo(4096);

/** Loose, so that a mistyped link gets an answer about the link rather than about its syntax. */
const tokenSchema = z.string().max(512);
const saltSchema = z.object({ salt: bytesOf(SALT_BYTES) });
const registrantSchema = z.object({ token: tokenSchema, email: emailSchema, authKey: secretSchema });

export const invitationSchema = z.discriminatedUnion('from', [
  z.object({ from: z.literal('operator'), token: tokenSchema }),
  z.object({ from: z.literal('room'), pass: registrationPassSchema }),
]);
export type Invitation = z.infer<typeof invitationSchema>;

export const relayInfoCall = defineCall('accounts.relay-info', emptySchema, relayInfoSchema);

export const registerCall = defineCall(
  'accounts.register',
  z.object({
    email: emailSchema,
    lock: passwordLockSchema,
    invitation: invitationSchema.optional(),
    sealedNextPage: sealedPageSchema.optional(),
  }),
  emptySchema,
);

/** Step 1 for a relay's first account. The token comes in the answer instead of a mail. */
export const claimCall = defineCall(
  'accounts.claim',
  z.object({ secret: tokenSchema, email: emailSchema, lock: passwordLockSchema }),
  z.object({ token: tokenSchema }),
);

export const registrationSaltCall = defineCall(
  'accounts.registration-salt',
  z.object({ token: tokenSchema }),
  saltSchema,
);

export const openRegistrationCall = defineCall(
  'accounts.open-registration',
  registrantSchema,
  z.object({ wrappedMasterKey: wrappedSchema, sealedNextPage: sealedPageSchema.optional() }),
);

export const submitKeysCall = defineCall(
  'accounts.submit-keys',
  registrantSchema.extend({
    username: usernameSchema,
    bundle: bundleSchema,
    wrappedSecretKeys: wrappedSchema,
  }),
  z.object({ sealedChallenge: wrappedSchema }),
);

export const confirmCall = defineCall(
  'accounts.confirm',
  z.object({ token: tokenSchema, signature: signatureSchema, device: newDeviceSchema }),
  newSessionSchema,
);

export const saltCall = defineCall('accounts.salt', z.object({ email: emailSchema }), saltSchema);

export const signInCall = defineCall(
  'accounts.sign-in',
  secondFactorSchema.extend({
    email: emailSchema,
    authKey: secretSchema,
    /** From the mail that an account gets when strangers have used up its tries. */
    pass: tokenSchema.optional(),
    device: newDeviceSchema,
  }),
  newSessionSchema.extend({ account: wrappedAccountSchema }),
);

export const openRecoveryCall = defineCall(
  'accounts.open-recovery',
  secondFactorSchema.extend({ email: emailSchema, authKey: secretSchema }),
  z.object({ account: wrappedAccountSchema, challenge: secretSchema }),
);

export const recoverCall = defineCall(
  'accounts.recover',
  z.object({ id: idSchema, lock: passwordLockSchema, signature: signatureSchema, device: newDeviceSchema }),
  newSessionSchema,
);
