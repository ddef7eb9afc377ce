import {
  type AccountChange,
  changeCall,
  prepareDeletionCall,
  prepareEmailCall,
} from '../../common/accounts/messages.ts';
import type { AccountDetails, SecondFactor } from '../../common/accounts/schemas.ts';
import { verify } from '../../common/crypto/signature.ts';
import { NanoError } from '../../common/errors.ts';
import type { ParamsOf } from '../../common/rpc/call.ts';
import type { Peer } from '../peers/peer.ts';
import type { Relay } from '../relay.ts';
import type { Accounts } from './accounts.ts';
import { authenticatorStep, type Redeemed } from './codes.ts';
import { type AccountRecord, isCodeWaived } from './directory.ts';
import { addressTakenMail } from './mails.ts';
import { opens } from './tokens.ts';

/** As long as a mailed code lasts. */
const SETUP_WINDOW_STEPS = 31;

type ChangeOf<Type> = Extract<AccountChange, { type: Type }>;

/** Who asks for a change, and with what code. */
interface Request {
  account: AccountRecord;
  factor: SecondFactor;
  peer: Peer;
}

/** Changes to how an account is entered. Each is signed by the account's key, and most need a code. */
export class Changes {
  constructor(
    private readonly relay: Relay,
    private readonly accounts: Accounts,
  ) {
    const { handlers } = relay.peers;
    handlers.handle(changeCall, (params, { peer }) => this.change(params, peer));
    handlers.handle(prepareDeletionCall, (factor, { peer }) =>
      accounts.directory.withAccount(peer.require('account').id, async (account) => {
        await accounts.codes.redeem(account, 'deletion', factor);
        return {};
      }),
    );
    handlers.handle(prepareEmailCall, async (params, { peer }) => ({
      codeHint: await this.prepareEmail(params, peer),
    }));
  }

  private change(
    { change, signature, ...factor }: ParamsOf<typeof changeCall>,
    peer: Peer,
  ): Promise<AccountDetails> {
    return this.accounts.changeFor(peer, async (account) => {
      const signed = { id: account.id, challenge: peer.challenge, change };
      if (!verify(account.bundle.signingKey, 'account/change', signed, signature)) {
        throw new NanoError('forged', "This change was not signed with the account's key. Try again.");
      }
      return this.apply(change, { account, factor, peer });
    });
  }

  private apply(change: AccountChange, request: Request): Promise<AccountRecord> {
    switch (change.type) {
      case 'password':
        return this.setPassword(change, request);
      case 'email':
        return this.setEmail(change, request);
      case 'recovery-key':
        return this.setRecoveryKey(change, request);
      case 'code-at-sign-in': {
        const news = `Signing in ${change.enabled ? 'now needs' : 'no longer needs'} a code.`;
        return this.setTwoFactor({ codeAtSignIn: change.enabled }, news, request);
      }
      case 'add-authenticator':
        return this.addAuthenticator(change, request);
      case 'remove-authenticator':
        return this.setTwoFactor(
          { authenticator: undefined },
          'Your authenticator app was removed.',
          request,
        );
      case 'deletion':
        return this.delete(request);
    }
  }

  private async setPassword({ email, lock }: ChangeOf<'password'>, request: Request): Promise<AccountRecord> {
    const { codes, directory, limits, sessions, throttle } = this.accounts;
    // The address salts the password: one made for another address would never open the account.
    if (email !== request.account.email)
      throw new NanoError('conflict', 'Your email changed just now. Try again.');
    const { account, writes } = await codes.redeem(request.account, 'password', request.factor);
    const changed = { ...account, password: lock };
    const others = (await sessions.of(account.id)).filter(({ id }) => id !== sessions.idOf(request.peer));
    const reason = 'This device was signed out, because the account got a new password.';
    await sessions.end(account.id, others, { reason, writes: [...writes, directory.putting(changed)] });
    await throttle.reset(limits.wrongPasswords(email, 'anyone').key);
    this.accounts.tellOfChange(account, 'Your password was changed, and all other devices were signed out.');
    return changed;
  }

  private prepareEmail(
    { email, authKey, mailCode }: ParamsOf<typeof prepareEmailCall>,
    peer: Peer,
  ): Promise<string | undefined> {
    const { codes, directory, limits, mailer, throttle } = this.accounts;
    return directory.withAccount(peer.require('account').id, async (account) => {
      await this.checkPassword(account, authKey);
      if (email === account.email) throw new NanoError('invalid-input', 'This is your address already.');
      await throttle.spend(limits.mailsFrom(peer.request), limits.mailsTo(email, 'new-address'));
      if (await directory.byEmail(email))
        await mailer.send(addressTakenMail(email, this.relay.server.publicUrl));
      else await codes.mail(account.id, 'new-address', email);
      return isCodeWaived(account) ? undefined : codes.offer(account, 'email', mailCode);
    });
  }

  private async setEmail(change: ChangeOf<'email'>, request: Request): Promise<AccountRecord> {
    const { codes, directory } = this.accounts;
    const { email, lock, authKey, newAddressCode } = change;
    await this.checkPassword(request.account, authKey);
    const confirmed = await codes.redeemMailed(request.account.id, 'new-address', email, newAddressCode);
    const { account, writes } = isCodeWaived(request.account)
      ? { account: request.account, writes: [] }
      : await codes.redeem(request.account, 'email', request.factor);
    const changed = { ...account, email, password: lock, codeWaivedUntil: undefined };
    await directory.move(changed, account.email, [...writes, confirmed]);
    this.accounts.tellOfChange(account, `The email address of your account is now ${email}.`);
    return changed;
  }

  private async setRecoveryKey(
    { lock }: ChangeOf<'recovery-key'>,
    { account }: Request,
  ): Promise<AccountRecord> {
    const changed = await this.save({ account, writes: [] }, { recovery: { ...lock, created: Date.now() } });
    if (account.recovery)
      this.accounts.tellOfChange(account, 'Your recovery key was replaced. The old one is useless.');
    return changed;
  }

  private async addAuthenticator(
    { secret, appCode }: ChangeOf<'add-authenticator'>,
    request: Request,
  ): Promise<AccountRecord> {
    // The app's code is checked when it is typed. It may be some minutes old once the mailed code has come.
    const lastStep = authenticatorStep(secret, appCode, request.factor.code ? SETUP_WINDOW_STEPS : 1);
    if (!lastStep) {
      throw new NanoError(
        'invalid-input',
        "This is not the app's code. Check that the phone's clock is right.",
      );
    }
    return this.setTwoFactor(
      { authenticator: { secret, lastStep } },
      'An authenticator app was added.',
      request,
    );
  }

  private async setTwoFactor(
    settings: Partial<AccountRecord>,
    news: string,
    request: Request,
  ): Promise<AccountRecord> {
    const redeemed = await this.accounts.codes.redeem(request.account, 'two-factor', request.factor);
    const changed = await this.save(redeemed, settings);
    this.accounts.tellOfChange(changed, news);
    return changed;
  }

  private async delete({ account, factor, peer }: Request): Promise<AccountRecord> {
    const { writes } = await this.accounts.codes.redeem(account, 'deletion', factor);
    await this.accounts.remove(account, { reason: 'This account was deleted.', writes, asker: peer });
    return account;
  }

  private async save({ account, writes }: Redeemed, fields: Partial<AccountRecord>): Promise<AccountRecord> {
    const changed = { ...account, ...fields };
    await this.relay.store.write([...writes, this.accounts.directory.putting(changed)]);
    return changed;
  }

  private async checkPassword(account: AccountRecord, authKey: Uint8Array): Promise<void> {
    const limit = this.accounts.limits.wrongPasswords(account.email, 'device');
    if (await this.accounts.throttle.guess([limit], () => opens(authKey, account.password))) return;
    throw new NanoError('wrong-password', 'The password is wrong.');
  }
}
