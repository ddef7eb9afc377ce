import { seal, unseal } from '../crypto/envelope.ts';
import { createIdentity, type Identity, secretKeysOf, secretKeysSchema } from '../crypto/identity.ts';
import { stretchPassword } from '../crypto/password.ts';
import { deriveKey, hash } from '../crypto/suite.ts';
import { randomBytes } from '../encoding/bytes.ts';
import { decode, encode } from '../encoding/cbor.ts';
import { hasCode, NanoError } from '../errors.ts';
import { type Lock, type PasswordLock, SALT_BYTES, type WrappedAccount } from './schemas.ts';
import { MAX_PASSWORD_LENGTH } from './typed-text.ts';

/** What a password or a recovery key gives: one key to show to the relay, and one that never leaves. */
export interface LockKeys {
  authKey: Uint8Array;
  wrapKey: Uint8Array;
}

export interface AccountKeys {
  masterKey: Uint8Array;
  identity: Identity;
}

/** Hashed, so that a real salt cannot be told from the fake one of an unknown address. */
export function storedSalt(saltInput: Uint8Array): Uint8Array {
  return hash('account/stored-salt', saltInput).slice(0, SALT_BYTES);
}

export function authHashOf(authKey: Uint8Array): Uint8Array {
  return hash('account/auth-hash', authKey);
}

/** The email is in the salt, so that a relay gains nothing by giving two people the same one. */
export async function passwordKeys(email: string, password: string, salt: Uint8Array): Promise<LockKeys> {
  if (password.normalize('NFC').length > MAX_PASSWORD_LENGTH) {
    throw new NanoError('limit-exceeded', `A password has at most ${MAX_PASSWORD_LENGTH} characters.`);
  }
  const stretched = await stretchPassword(password, hash('account/password-salt', { email, salt }));
  return {
    authKey: deriveKey(stretched, 'account/auth-key'),
    wrapKey: deriveKey(stretched, 'account/wrap-key'),
  };
}

export function createLock({ authKey, wrapKey }: LockKeys, masterKey: Uint8Array): Lock {
  return {
    authHash: authHashOf(authKey),
    wrappedMasterKey: seal(wrapKey, 'account/master-key', null, masterKey),
  };
}

export async function createPasswordLock(
  email: string,
  password: string,
  masterKey: Uint8Array,
): Promise<{ lock: PasswordLock; keys: LockKeys }> {
  const saltInput = randomBytes(SALT_BYTES);
  const keys = await passwordKeys(email, password, storedSalt(saltInput));
  return { lock: { ...createLock(keys, masterKey), saltInput }, keys };
}

export function unwrapMasterKey({ wrapKey }: LockKeys, wrapped: Uint8Array): Uint8Array {
  return fromRelay("this account's keys", () => unseal(wrapKey, 'account/master-key', null, wrapped));
}

export function wrapSecretKeys({ masterKey, identity }: AccountKeys, username: string): Uint8Array {
  const context = { id: identity.id, username };
  return seal(masterKey, 'account/secret-keys', context, encode(secretKeysOf(identity)));
}

export function unwrapAccount(keys: LockKeys, account: WrappedAccount): AccountKeys {
  const { id, username, wrappedMasterKey, wrappedSecretKeys } = account;
  const masterKey = unwrapMasterKey(keys, wrappedMasterKey);
  return fromRelay("this account's keys", () => {
    const plaintext = unseal(masterKey, 'account/secret-keys', { id, username }, wrappedSecretKeys);
    const identity = createIdentity(decode(secretKeysSchema, plaintext, "the account's keys"));
    if (identity.id !== id) throw new NanoError('forged', 'These are the keys of another account.');
    return { masterKey, identity };
  });
}

/** Runs `open`, and blames the relay if what it sent turns out to be forged. */
export function fromRelay<T>(what: string, open: () => T): T {
  try {
    return open();
  } catch (cause) {
    if (!hasCode(cause, 'forged')) throw cause;
    const message = `The relay sent something else in place of ${what}, so Nano stopped. Tell whoever runs it.`;
    throw new NanoError('forged', message, { cause });
  }
}
