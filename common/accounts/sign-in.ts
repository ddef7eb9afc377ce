import { httpCall } from '../connection/http-call.ts';
import type { Transport } from '../connection/transport.ts';
import { sign } from '../crypto/signature.ts';
import { createPasswordLock, type LockKeys, passwordKeys, unwrapAccount } from './account-keys.ts';
import type { DeviceSession } from './device-session.ts';
import { openRecoveryCall, recoverCall, saltCall, signInCall } from './entry-messages.ts';
import { parseRecoveryKey, recoveryKeys } from './recovery-key.ts';
import type { SecondFactor } from './schemas.ts';
import { normaliseCode, normaliseEmail } from './typed-text.ts';

export interface SignInOptions extends SecondFactor {
  email: string;
  password: string;
  /** True unless given. */
  remember?: boolean;
  /** From the mail that an account gets when strangers have used up its tries. */
  pass?: string;
}

export interface RecoverOptions extends SecondFactor {
  email: string;
  recoveryKey: string;
  /** The new one. */
  password: string;
  remember?: boolean;
}

export async function signIn(
  transport: Transport,
  session: DeviceSession,
  options: SignInOptions,
): Promise<void> {
  const email = normaliseEmail(options.email);
  const factor = secondFactor(options);
  const keys = await fetchPasswordKeys(transport, email, options.password);
  const device = await session.describe(options.remember ?? true);
  const params = { ...factor, email, authKey: keys.authKey, pass: options.pass, device };
  const { account, ...opened } = await httpCall(transport, signInCall, params);
  await session.open(unwrapAccount(keys, account), account.username, device, opened);
}

export async function recover(
  transport: Transport,
  session: DeviceSession,
  options: RecoverOptions,
): Promise<void> {
  const email = normaliseEmail(options.email);
  const lockKeys = recoveryKeys(parseRecoveryKey(options.recoveryKey));
  const params = { ...secondFactor(options), email, authKey: lockKeys.authKey };
  const { account, challenge } = await httpCall(transport, openRecoveryCall, params);
  const keys = unwrapAccount(lockKeys, account);
  const { id, signing } = keys.identity;
  const { lock } = await createPasswordLock(email, options.password, keys.masterKey);
  const signature = sign(signing, 'account/change', {
    id,
    challenge,
    change: { type: 'recovery', email, lock },
  });
  const device = await session.describe(options.remember ?? true);
  const opened = await httpCall(transport, recoverCall, { id, lock, signature, device });
  await session.open(keys, account.username, device, opened);
}

export async function fetchPasswordKeys(
  transport: Transport,
  email: string,
  password: string,
): Promise<LockKeys> {
  const { salt } = await httpCall(transport, saltCall, { email });
  return passwordKeys(email, password, salt);
}

export function secondFactor({ code, mailCode }: SecondFactor): SecondFactor {
  return { code: code ? normaliseCode(code) : undefined, mailCode };
}
