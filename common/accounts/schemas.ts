import * as z from 'zod';
import { SECRET_BYTES } from '../crypto/suite.ts';
import { bytesOf, bytesUpTo, idSchema, timeSchema } from '../encoding/schemas.ts';
import { MAX_AVATAR_BYTES } from './avatar.ts';
import { CODE_DIGITS, MAX_EMAIL_LENGTH, readEmail, USERNAME_PATTERN } from './typed-text.ts';

export const SALT_BYTES = 16;
export const HALF_KEY_BYTES = 16;
export const MAX_DEVICE_NAME_LENGTH = 100;

export const emailSchema = z
  .string()
  .max(MAX_EMAIL_LENGTH)
  .pipe(z.string().refine((email) => readEmail(email) === email, 'not a normalised email address'));
export const usernameSchema = z.string().regex(USERNAME_PATTERN, 'not a username');
export const codeSchema = z.string().length(CODE_DIGITS);
export const secretSchema = bytesOf(SECRET_BYTES);
export const wrappedSchema = bytesUpTo(512);
export const avatarSchema = bytesUpTo(MAX_AVATAR_BYTES);

/** What the relay keeps of a password or a recovery key: enough to check it, and what it unlocks. */
export const lockSchema = z.object({ authHash: secretSchema, wrappedMasterKey: wrappedSchema });
export type Lock = z.infer<typeof lockSchema>;

export const passwordLockSchema = lockSchema.extend({ saltInput: bytesOf(SALT_BYTES) });
export type PasswordLock = z.infer<typeof passwordLockSchema>;

/** Without `code`, the relay refuses with `needs-code` and says where to find one. */
export const secondFactorSchema = z.object({
  code: codeSchema.optional(),
  /** Asks for a mailed code although the account has an authenticator app. */
  mailCode: z.boolean().optional(),
});
export type SecondFactor = z.infer<typeof secondFactorSchema>;

export const newDeviceSchema = z.object({
  name: z.string().max(MAX_DEVICE_NAME_LENGTH),
  remember: z.boolean(),
  relayHalf: bytesOf(HALF_KEY_BYTES),
  /** The token of the session that this device held before, which then ends. */
  replaces: secretSchema.optional(),
});
export type NewDevice = z.infer<typeof newDeviceSchema>;

export const deviceSchema = z.object({
  id: idSchema,
  name: z.string().max(MAX_DEVICE_NAME_LENGTH),
  address: z.string().max(64),
  created: timeSchema,
  lastSeen: timeSchema,
  online: z.boolean(),
  current: z.boolean(),
});
export type Device = z.infer<typeof deviceSchema>;

export const profileSchema = z.object({
  id: idSchema,
  username: usernameSchema,
  avatar: avatarSchema.optional(),
  deleted: z.boolean().optional(),
});
export type StoredProfile = z.infer<typeof profileSchema>;

/** What only the account's own devices are told. */
export const accountDetailsSchema = z.object({
  email: emailSchema,
  avatar: avatarSchema.optional(),
  codeAtSignIn: z.boolean(),
  hasAuthenticator: z.boolean(),
  recoveryKeyCreated: timeSchema.optional(),
});
export type AccountDetails = z.infer<typeof accountDetailsSchema>;

export const wrappedAccountSchema = z.object({
  id: idSchema,
  username: usernameSchema,
  wrappedMasterKey: wrappedSchema,
  wrappedSecretKeys: wrappedSchema,
});
export type WrappedAccount = z.infer<typeof wrappedAccountSchema>;

export const newSessionSchema = z.object({ sealedToken: wrappedSchema, details: accountDetailsSchema });
export type NewSession = z.infer<typeof newSessionSchema>;

export const relayInfoSchema = z.object({
  publicUrl: z.string().max(2048),
  /** Whether the relay's address works only on the computer that it runs on. */
  localOnly: z.boolean(),
  registration: z.enum(['invite', 'open', 'closed']),
  mail: z.enum(['smtp', 'outbox']),
  /** The outbox folder, told only by a relay that is `localOnly`. */
  outbox: z.string().max(4096).optional(),
  licences: z.boolean(),
  claimed: z.boolean(),
});
export type RelayInfo = z.infer<typeof relayInfoSchema>;
