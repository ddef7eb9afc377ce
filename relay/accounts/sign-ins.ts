import type { ParameterizedContext } from 'koa';
import { LRUCache } from 'lru-cache';
import { storedSalt } from '../../common/accounts/account-keys.ts';
import { openRecoveryCall, recoverCall, saltCall, signInCall } from '../../common/accounts/entry-messages.ts';
import type { Lock, NewSession, WrappedAccount } from '../../common/accounts/schemas.ts';
import { sleep } from '../../common/async/sleep.ts';
import { verify } from '../../common/crypto/signature.ts';
import { randomSecret } from '../../common/crypto/suite.ts';
import type { Id } from '../../common/encoding/schemas.ts';
import { hasCode, NanoError } from '../../common/errors.ts';
import type { ParamsOf, ResultOf } from '../../common/rpc/call.ts';
import type { Relay } from '../relay.ts';
import type { Accounts } from './accounts.ts';
import { type AccountRecord, checkNotSuspended, isCodeWaived } from './directory.ts';
import { guessingMail } from './mails.ts';
import { MINUTE_MS, opens, tokenHash } from './tokens.ts';

const RECOVERY_LIFETIME_MS = 5 * MINUTE_MS;
const ANSWER_FLOOR_MS = 30;
const MAX_OPEN_RECOVERIES = 10_000;

/** The two ways into an account: its password and its recovery key. Neither tells which addresses exist. */
export class SignIns {
  private readonly recoveries = new LRUCache<Id, Uint8Array>({
    max: MAX_OPEN_RECOVERIES,
    ttl: RECOVERY_LIFETIME_MS,
  });

  constructor(
    private readonly relay: Relay,
    private readonly accounts: Accounts,
  ) {
    const { calls } = relay.server;
    calls.handle(saltCall, ({ email }) => unhurried(() => this.salt(email)));
    calls.handle(signInCall, (params, request) => unhurried(() => this.signIn(params, request)));
    calls.handle(openRecoveryCall, (params, request) => unhurried(() => this.openRecovery(params, request)));
    calls.handle(recoverCall, (params, request) => this.recover(params, request));
  }

  private async salt(email: string): Promise<ResultOf<typeof saltCall>> {
    const fake = this.accounts.secrets.fakeSaltInput(email);
    return { salt: storedSalt((await this.accounts.directory.byEmail(email))?.password.saltInput ?? fake) };
  }

  private async signIn(
    params: ParamsOf<typeof signInCall>,
    request: ParameterizedContext,
  ): Promise<ResultOf<typeof signInCall>> {
    const { codes, directory, sessions } = this.accounts;
    const { id } = await this.checkPassword(params, request);
    return directory.withAccount(id, async (account) => {
      if (!opens(params.authKey, account.password)) throw wrongPassword(); // It changed just now.
      checkNotSuspended(account);
      // Someone whose mailbox is lost has to get in before they can change the address.
      if (account.codeAtSignIn && !isCodeWaived(account)) {
        const redeemed = await codes.redeem(account, 'sign-in', params);
        await this.relay.store.write([...redeemed.writes, directory.putting(redeemed.account)]);
      }
      const session = await sessions.open(account, params.device, request);
      return { ...session, account: wrapped(account, account.password) };
    });
  }

  private async checkPassword(
    { email, authKey, pass }: ParamsOf<typeof signInCall>,
    request: ParameterizedContext,
  ): Promise<AccountRecord> {
    const { directory, limits, secrets, throttle } = this.accounts;
    const account = await directory.byEmail(email);
    const counted =
      pass && secrets.isUnlockPass(email, pass)
        ? [limits.wrongPasswords(email, 'mailbox')]
        : [limits.wrongPasswords(email, 'anyone'), limits.failuresFrom(request, 'password')];
    try {
      if ((await throttle.guess(counted, () => opens(authKey, account?.password))) && account) return account;
    } catch (error) {
      if (!hasCode(error, 'rate-limited')) throw error;
      if (account) this.mailUnlockPass(email);
      const wayIn = 'If this address has an account, it was mailed a link that lets you in sooner.';
      throw new NanoError('rate-limited', `${error.message} ${wayIn}`);
    }
    throw wrongPassword();
  }

  /** The pass has a counter of its own, so strangers cannot keep the owner out by guessing on and on. */
  private mailUnlockPass(email: string): void {
    const { limits, mailer, secrets, throttle } = this.accounts;
    const limit = limits.guessingWarnings(email);
    if (throttle.isReached(limit)) return;
    throttle.spend(limit).catch(this.relay.report);
    mailer.post(guessingMail(email, `${this.relay.server.publicUrl}#/sign-in/${secrets.unlockPass(email)}`));
  }

  /** Counted by network alone: the key cannot be guessed, and a count by account would let strangers block it. */
  private async openRecovery(
    params: ParamsOf<typeof openRecoveryCall>,
    request: ParameterizedContext,
  ): Promise<ResultOf<typeof openRecoveryCall>> {
    const { codes, directory, limits, throttle } = this.accounts;
    const found = await directory.byEmail(params.email);
    if (!opens(params.authKey, found?.recovery) || !found) {
      await throttle.spend(limits.failuresFrom(request, 'recovery'));
      throw wrongRecoveryKey();
    }
    return directory.withAccount(found.id, async (account) => {
      if (!account.recovery || !opens(params.authKey, account.recovery)) throw wrongRecoveryKey();
      checkNotSuspended(account);
      const redeemed = await codes.redeem(account, 'recovery', params);
      await this.relay.store.write([...redeemed.writes, directory.putting(redeemed.account)]);
      const challenge = randomSecret();
      this.recoveries.set(account.id, challenge);
      return { account: wrapped(account, account.recovery), challenge };
    });
  }

  private async recover(
    { id, lock, signature, device }: ParamsOf<typeof recoverCall>,
    request: ParameterizedContext,
  ): Promise<NewSession> {
    const { directory, limits, sessions, throttle } = this.accounts;
    const tooLate = new NanoError('expired', 'Recovering the account took too long. Try again.');
    if (!this.recoveries.has(id)) throw tooLate;
    return directory.withAccount(id, async (account) => {
      const { email, bundle } = account;
      const challenge = this.recoveries.get(id);
      if (!challenge) throw tooLate;
      const signed = { id, challenge, change: { type: 'recovery', email, lock } };
      if (!verify(bundle.signingKey, 'account/change', signed, signature)) {
        throw new NanoError('forged', "The new password was not signed with the account's key.");
      }
      this.recoveries.delete(id);
      checkNotSuspended(account);
      const recovered = { ...account, password: lock };
      const replaced = device.replaces && tokenHash(device.replaces);
      const others = (await sessions.of(id)).filter((session) => session.id !== replaced);
      const reason = 'This device was signed out, because the account was recovered with its recovery key.';
      await sessions.end(id, others, { reason, writes: [directory.putting(recovered)] });
      await throttle.reset(limits.wrongPasswords(email, 'anyone').key);
      this.accounts.tellOfChange(account, 'Your recovery key was used to set a new password.');
      return sessions.open(recovered, device, request);
    });
  }
}

/** Reading a record takes longer than finding none. Waiting out a timer that began before either hides that. */
async function unhurried<T>(work: () => Promise<T>): Promise<T> {
  const floor = sleep(ANSWER_FLOOR_MS);
  try {
    return await work();
  } finally {
    await floor;
  }
}

function wrapped(
  { id, username, wrappedSecretKeys }: AccountRecord,
  { wrappedMasterKey }: Lock,
): WrappedAccount {
  return { id, username, wrappedMasterKey, wrappedSecretKeys };
}

function wrongPassword(): NanoError {
  return new NanoError('wrong-password', 'The email or the password is wrong.');
}

function wrongRecoveryKey(): NanoError {
  return new NanoError(
    'wrong-password',
    'This recovery key does not belong to this email, or it has been replaced.',
  );
}
