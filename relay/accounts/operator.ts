import { normaliseEmail, plainText, readEmail } from '../../common/accounts/typed-text.ts';
import type { Id } from '../../common/encoding/schemas.ts';
import { NanoError } from '../../common/errors.ts';
import type { Relay } from '../relay.ts';
import type { Accounts } from './accounts.ts';
import { type AccountRecord, isCodeWaived, suspension, WAIVER_LIFETIME_MS } from './directory.ts';
import { invitationMail } from './mails.ts';

export interface AccountSummary {
  id: Id;
  username: string;
  email: string;
  created: number;
  /** Missing while no device is signed in. */
  lastSeen?: number;
  devices: number;
  suspended: boolean;
  codeWaivedUntil?: number;
}

/** What whoever runs the relay can do to accounts. `who` is a username, an email or an id. */
export class Operator {
  constructor(
    private readonly relay: Relay,
    private readonly accounts: Accounts,
  ) {}

  async list(): Promise<AccountSummary[]> {
    const records = await this.accounts.directory.all();
    records.sort((one, other) => one.username.localeCompare(other.username));
    return Promise.all(records.map((account) => this.summarise(account)));
  }

  /** A link that admits one account. With an address, it is mailed there and is good for that address only. */
  async invite(typedEmail?: string): Promise<{ url: string; expires: number; email?: string }> {
    const { admission, directory, mailer } = this.accounts;
    const email = typedEmail === undefined ? undefined : normaliseEmail(typedEmail);
    const claimUrl = this.accounts.claimUrl();
    if (claimUrl)
      throw new NanoError('not-ready', `This relay has no account yet. Make the first at ${claimUrl}`);
    if (email && (await directory.byEmail(email))) {
      throw new NanoError('already-exists', `${email} has an account already.`);
    }
    const { token, expires } = await admission.invite(email);
    const url = `${this.relay.server.publicUrl}#/sign-up/${token}`;
    if (email) await mailer.send(invitationMail(email, url));
    return { url, expires, email };
  }

  /** Its devices stay signed in, and work again once it is lifted. */
  async suspend(who: string): Promise<AccountSummary> {
    const summary = await this.set(who, { suspended: true });
    for (const peer of this.relay.peers.of(summary.id)) peer.close(suspension());
    this.accounts.events.emit('suspended', summary.id);
    return summary;
  }

  unsuspend(who: string): Promise<AccountSummary> {
    return this.set(who, { suspended: false });
  }

  async remove(who: string): Promise<AccountSummary> {
    return this.accounts.directory.withAccount((await this.find(who)).id, async (account) => {
      const summary = await this.summarise(account);
      await this.accounts.remove(account, { reason: 'This account was removed by whoever runs the relay.' });
      return summary;
    });
  }

  /** For a lost mailbox: for a day, the password alone is enough to sign in and change the address once. */
  async waiveCode(who: string): Promise<AccountSummary> {
    const summary = await this.set(who, { codeWaivedUntil: Date.now() + WAIVER_LIFETIME_MS });
    this.accounts.tellOfChange(summary, 'For one day, your email address can be changed without a code.');
    return summary;
  }

  async find(who: string): Promise<AccountRecord> {
    const { directory } = this.accounts;
    const name = plainText(who).toLowerCase().replace(/^@/, '');
    const email = readEmail(who);
    const account = email
      ? await directory.byEmail(email)
      : ((await directory.byUsername(name)) ?? (await directory.get(name)));
    if (account) return account;
    throw new NanoError('not-found', `No account has the username, email or id "${who}".`);
  }

  private async set(who: string, fields: Partial<AccountRecord>): Promise<AccountSummary> {
    const { directory } = this.accounts;
    return directory.withAccount((await this.find(who)).id, async (account) => {
      const changed = { ...account, ...fields };
      await this.relay.store.write([directory.putting(changed)]);
      this.relay.log.info({ account: account.id, ...fields }, 'account changed by the operator');
      return this.summarise(changed);
    });
  }

  private async summarise(account: AccountRecord): Promise<AccountSummary> {
    const { id, username, email, created, suspended } = account;
    const times = (await this.accounts.sessions.of(id)).map((session) => session.lastSeen);
    const lastSeen = times.length > 0 ? Math.max(...times) : undefined;
    const codeWaivedUntil = isCodeWaived(account) ? account.codeWaivedUntil : undefined;
    return { id, username, email, created, lastSeen, devices: times.length, suspended, codeWaivedUntil };
  }
}
