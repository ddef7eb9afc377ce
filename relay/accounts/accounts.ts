import mitt, { type Emitter } from 'mitt';
import { relayInfoCall } from '../../common/accounts/entry-messages.ts';
import { detailsNotice } from '../../common/accounts/messages.ts';
import type { AccountDetails, RelayInfo } from '../../common/accounts/schemas.ts';
import type { Service } from '../../common/async/service.ts';
import { isLoopbackUrl } from '../../common/connection/loopback.ts';
import type { Bundle } from '../../common/crypto/identity.ts';
import type { Id } from '../../common/encoding/schemas.ts';
import { Mailer } from '../mail/mailer.ts';
import type { Peer } from '../peers/peer.ts';
import type { Relay } from '../relay.ts';
import { Throttle } from '../throttle/throttle.ts';
import { Admission } from './admission.ts';
import { Changes } from './changes.ts';
import { Codes } from './codes.ts';
import { type AccountRecord, detailsOf, Directory } from './directory.ts';
import { AccountLimits } from './limits.ts';
import { changeMail } from './mails.ts';
import { Operator } from './operator.ts';
import { serveProfiles } from './profiles.ts';
import { Registrations } from './registrations.ts';
import { RelaySecrets } from './secrets.ts';
import { Sections } from './sections.ts';
import { type Ending, Sessions } from './sessions.ts';
import { SignIns } from './sign-ins.ts';
import { MINUTE_MS } from './tokens.ts';

const SWEEP_INTERVAL_MS = 30 * MINUTE_MS;

/** Puts the parts of accounts together, and answers the other features' questions about them. */
export class Accounts implements Service {
  /** Both carry the account's id. */
  readonly events: Emitter<{ removed: Id; suspended: Id }> = mitt();
  readonly throttle: Throttle;
  readonly limits: AccountLimits;
  readonly mailer: Mailer;
  readonly secrets: RelaySecrets;
  readonly directory: Directory;
  readonly admission: Admission;
  readonly codes: Codes;
  readonly sessions: Sessions;
  readonly sections: Sections;
  readonly operator: Operator;
  private readonly registrations: Registrations;
  private sweeper?: NodeJS.Timeout;
  private sweeping?: Promise<void>;

  constructor(private readonly relay: Relay) {
    this.throttle = new Throttle(relay.store);
    this.limits = new AccountLimits(relay.config);
    this.mailer = new Mailer(relay.config, relay.log);
    this.secrets = new RelaySecrets(relay.store);
    this.directory = new Directory(relay.store);
    this.admission = new Admission(relay, this.secrets);
    this.codes = new Codes(this, relay.store);
    this.sessions = new Sessions(relay, this);
    this.sections = new Sections(relay, this.directory);
    this.operator = new Operator(relay, this);
    this.registrations = new Registrations(relay, this);
    new SignIns(relay, this);
    new Changes(relay, this);
    serveProfiles(relay, this);
    relay.server.calls.handle(relayInfoCall, () => this.info());
  }

  async start(): Promise<void> {
    await this.secrets.load();
    await this.throttle.load();
    this.sweeper = setInterval(
      () => (this.sweeping = this.sweep().catch(this.relay.report)),
      SWEEP_INTERVAL_MS,
    );
  }

  async stop(): Promise<void> {
    clearInterval(this.sweeper);
    await this.sweeping;
    await this.mailer.close();
  }

  /** The secret that makes the first account, until it has. */
  claimSecret(): string | undefined {
    return this.secrets.claimSecret;
  }

  claimUrl(): string | undefined {
    const secret = this.claimSecret();
    return secret && `${this.relay.server.publicUrl}#/claim/${secret}`;
  }

  /** Also for a deleted account, whose old signatures stay valid. */
  async bundleOf(id: Id): Promise<Bundle | undefined> {
    return (await this.directory.getEvenIfDeleted(id))?.bundle;
  }

  /** Whether the account exists and is not suspended. */
  async isActive(id: Id): Promise<boolean> {
    return (await this.directory.get(id))?.suspended === false;
  }

  info(): RelayInfo {
    const { registration, smtp, licences } = this.relay.config;
    const { publicUrl } = this.relay.server;
    const localOnly = isLoopbackUrl(publicUrl);
    const outbox = !smtp && localOnly ? this.mailer.outbox.folder : undefined;
    const claimed = this.claimSecret() === undefined;
    return { publicUrl, localOnly, registration, mail: smtp ? 'smtp' : 'outbox', outbox, licences, claimed };
  }

  /** Lets a device change its account, and tells the others. `change` saves and returns the new record. */
  changeFor(peer: Peer, change: (account: AccountRecord) => Promise<AccountRecord>): Promise<AccountDetails> {
    return this.directory.withAccount(peer.require('account').id, async (account) => {
      await this.throttle.spend(this.limits.changesBy(this.sessions.idOf(peer)));
      const details = detailsOf(await change(account));
      for (const other of this.relay.peers.of(account.id)) {
        if (other !== peer) other.rpc.notify(detailsNotice, details);
      }
      return details;
    });
  }

  /** Call within `Directory.withAccount`. */
  async remove(account: AccountRecord, { writes = [], ...ending }: Ending): Promise<void> {
    const { id } = account;
    const deletions = [...writes, ...this.directory.deleting(account), ...(await this.sections.deleting(id))];
    await this.sessions.end(id, await this.sessions.of(id), { ...ending, writes: deletions });
    this.relay.log.info({ account: id }, 'account removed');
    this.tellOfChange(account, ending.reason);
    this.events.emit('removed', id);
  }

  tellOfChange({ email }: { email: string }, change: string): void {
    this.mailer.post(changeMail(email, change, this.relay.server.publicUrl));
  }

  /** Deletes what has expired. */
  async sweep(): Promise<void> {
    for (const part of [this.throttle, this.admission, this.registrations, this.codes, this.sessions]) {
      await part.sweep();
    }
  }
}
