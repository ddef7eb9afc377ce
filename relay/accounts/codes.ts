import { randomInt } from 'node:crypto';
import { Secret, TOTP } from 'otpauth';
import * as z from 'zod';
import { type SecondFactor, secretSchema } from '../../common/accounts/schemas.ts';
import { CODE_DIGITS } from '../../common/accounts/typed-text.ts';
import { whereMailWent } from '../../common/accounts/where-mail-went.ts';
import { hash } from '../../common/crypto/suite.ts';
import { equalBytes } from '../../common/encoding/bytes.ts';
import { countSchema, type Id, timeSchema } from '../../common/encoding/schemas.ts';
import { hasCode, NanoError } from '../../common/errors.ts';
import type { Store, StoreWrite } from '../../common/store/store.ts';
import { Table } from '../../common/store/table.ts';
import type { Accounts } from './accounts.ts';
import type { AccountRecord } from './directory.ts';
import { codeMail, type CodePurpose } from './mails.ts';
import { deleteExpired, getUnexpired, MINUTE_MS } from './tokens.ts';

const CODE_LIFETIME_MS = 15 * MINUTE_MS;
const TRIES_PER_CODE = 5;

const mailedSchema = z.object({ hash: secretSchema, expires: timeSchema, triesLeft: countSchema });

/** An account and the writes that use its code up. The caller saves both together with its own change. */
export interface Redeemed {
  account: AccountRecord;
  writes: StoreWrite[];
}

/** Second factors: mailed codes and authenticator apps. Call within `Directory.withAccount`. */
export class Codes {
  private readonly mailed: Table<z.infer<typeof mailedSchema>>;

  constructor(
    private readonly accounts: Accounts,
    store: Store,
  ) {
    this.mailed = new Table(store, 'accounts.codes', mailedSchema);
  }

  /** Without a code, offers one and fails with `needs-code`. */
  async redeem(
    account: AccountRecord,
    purpose: CodePurpose,
    { code, mailCode }: SecondFactor,
  ): Promise<Redeemed> {
    if (!code) throw new NanoError('needs-code', await this.offer(account, purpose, mailCode));
    const { authenticator } = account;
    const step = authenticator && authenticatorStep(authenticator.secret, code);
    if (authenticator && step && step > authenticator.lastStep) {
      await this.accounts.throttle.guess([this.accounts.limits.wrongCodes(account.id, purpose)], () => true);
      return { account: { ...account, authenticator: { ...authenticator, lastStep: step } }, writes: [] };
    }
    const write = await this.redeemMailed(account.id, purpose, account.email, code).catch(
      (error: unknown) => {
        if (!authenticator || !hasCode(error, 'wrong-code')) throw error;
        const hint = 'An app’s codes work only while the phone’s clock and the relay’s agree.';
        throw new NanoError('wrong-code', `${error.message} ${hint}`);
      },
    );
    return { account, writes: [write] };
  }

  /** Mails a code, unless the account has an app for that. Resolves to a sentence that says where to look. */
  async offer(account: AccountRecord, purpose: CodePurpose, mailCode?: boolean): Promise<string> {
    if (account.authenticator && !mailCode) return 'Enter the code from your authenticator app.';
    await this.accounts.throttle.spend(this.accounts.limits.mailsTo(account.email, purpose));
    await this.mail(account.id, purpose, account.email);
    return `Enter the code that was mailed to ${account.email}. ${whereMailWent(this.accounts.info())}`.trim();
  }

  /** Replaces the last code for this purpose. */
  async mail(account: Id, purpose: CodePurpose, to: string): Promise<void> {
    const code = String(randomInt(10 ** CODE_DIGITS)).padStart(CODE_DIGITS, '0');
    await this.mailed.put(`${account}/${purpose}`, {
      hash: codeHash(account, purpose, to, code),
      expires: Date.now() + CODE_LIFETIME_MS,
      triesLeft: TRIES_PER_CODE,
    });
    await this.accounts.mailer.send(codeMail(to, purpose, code));
  }

  async redeemMailed(account: Id, purpose: CodePurpose, to: string, code: string): Promise<StoreWrite> {
    const key = `${account}/${purpose}`;
    const mailed = await getUnexpired(this.mailed, key, CODE_LIFETIME_MS);
    const isRight = (): boolean =>
      mailed !== undefined &&
      mailed.triesLeft > 0 &&
      equalBytes(mailed.hash, codeHash(account, purpose, to, code));
    const limit = this.accounts.limits.wrongCodes(account, purpose);
    if (await this.accounts.throttle.guess([limit], isRight)) return this.mailed.deleting(key);
    if (mailed?.triesLeft) await this.mailed.put(key, { ...mailed, triesLeft: mailed.triesLeft - 1 });
    const which = purpose === 'new-address' ? 'The code for the new address' : 'This code';
    if (mailed && mailed.triesLeft <= 1) {
      throw new NanoError(
        'wrong-code',
        `${which} was tried wrongly ${TRIES_PER_CODE} times. Ask for a new one.`,
      );
    }
    throw new NanoError('wrong-code', `${which} is wrong, used or expired.`);
  }

  sweep(): Promise<void> {
    return deleteExpired(this.mailed, CODE_LIFETIME_MS);
  }
}

/** The 30-second step (RFC 6238) that `code` belongs to, allowing for a clock that is `window` steps off. */
export function authenticatorStep(key: Uint8Array, code: string, window = 1): number | undefined {
  if (!/^\d+$/.test(code)) return undefined;
  const timestamp = Date.now();
  const secret = new Secret({ buffer: Uint8Array.from(key).buffer });
  const offset = TOTP.validate({ token: code, secret, timestamp, window });
  return offset === null ? undefined : TOTP.counter({ timestamp }) + offset;
}

function codeHash(account: Id, purpose: CodePurpose, to: string, code: string): Uint8Array {
  return hash('account/code-hash', { account, purpose, to, code });
}
