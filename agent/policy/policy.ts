import mitt, { type Emitter } from 'mitt';
import {
  checkVerifiedList,
  type VerifiedList,
  verifiedListSchema,
} from '../../common/agents/verified-list.ts';
import { KeyedQueue } from '../../common/async/keyed-queue.ts';
import type { Service } from '../../common/async/service.ts';
import type { AdminOperation } from '../../common/channel/operation.ts';
import type { Principal } from '../../common/crypto/identity.ts';
import type { Id } from '../../common/encoding/schemas.ts';
import { NanoError } from '../../common/errors.ts';
import { Table } from '../../common/store/table.ts';
import type { Agent } from '../agent.ts';
import { PasscodeGuard } from './passcode-guard.ts';

/** What this computer allows, whatever a room says. */
export class Policy implements Service {
  /** On `changed`, someone who passed `checkPrincipal` before may no longer. */
  readonly events: Emitter<{ changed: undefined }> = mitt();
  readonly passcodes: PasscodeGuard;
  verified = { serial: 0, people: new Set<Id>() };
  private readonly lists: Table<VerifiedList>;
  private readonly updates = new KeyedQueue();

  constructor(private readonly agent: Agent) {
    this.passcodes = new PasscodeGuard(agent.store);
    this.lists = new Table(agent.store, 'policy.verified', verifiedListSchema);
    agent.config.events.on('changed', () => this.events.emit('changed'));
  }

  async start(): Promise<void> {
    const list = await this.lists.get('list');
    if (list) this.use(list);
  }

  /** Step 2 of the request pipeline. */
  checkPrincipal({ kind, id }: Principal): void {
    const { deny_anonymous, require_explicit_peer_trust } = this.agent.config.remote;
    if (kind === 'link' && (deny_anonymous || require_explicit_peer_trust)) {
      throw new NanoError('not-permitted', 'The computer that shares these files does not accept links.');
    }
    if (require_explicit_peer_trust && id !== this.agent.owner.id && !this.verified.people.has(id)) {
      throw new NanoError(
        'not-permitted',
        'The computer that shares these files serves only people whom its owner has verified. Compare safety numbers with them.',
      );
    }
  }

  /** For a remote request that is known to come from the owner. */
  async checkAdmin(
    { needs }: Pick<AdminOperation<unknown, unknown>, 'needs'>,
    passcode?: string,
  ): Promise<void> {
    const { local, remote } = this.agent.config;
    if (needs === 'owner' || local.remote_admin_policy === 'allow') return;
    if (local.remote_admin_policy === 'deny') {
      throw new NanoError('not-permitted', 'This computer can be managed only from its own terminal.');
    }
    if (!remote.admin_password) {
      const remedy = 'To set one, run on that computer: nano-share agent passcode';
      throw new NanoError('not-permitted', `This computer has no passcode yet. ${remedy}`);
    }
    await this.passcodes.check(remote.admin_password, passcode);
  }

  acceptVerifiedList(list: VerifiedList): Promise<void> {
    return this.updates.run('', async () => {
      checkVerifiedList(list, this.agent.identity.id, this.agent.owner.bundle);
      if (list.serial <= this.verified.serial) {
        throw new NanoError('rolled-back', 'This computer has a newer list of verified people.');
      }
      await this.lists.put('list', list);
      this.use(list);
    });
  }

  private use({ serial, people }: VerifiedList): void {
    this.verified = { serial, people: new Set(people) };
    this.events.emit('changed');
  }
}
