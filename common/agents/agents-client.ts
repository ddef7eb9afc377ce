import { plainDigits } from '../accounts/typed-text.ts';
import { isTransient } from '../async/retry.ts';
import { sleep } from '../async/sleep.ts';
import type { PeerClient } from '../client/peer-client.ts';
import { checkBundle, idOf } from '../crypto/identity.ts';
import { validate } from '../encoding/cbor.ts';
import type { Id } from '../encoding/schemas.ts';
import { hasCode, NanoError } from '../errors.ts';
import {
  agentNameSchema,
  type AgentStatus,
  browseOperation,
  checkAccessOperation,
  configureOperation,
  createDriveOperation,
  type FolderListing,
  type LogName,
  logsOperation,
  rotateSecretsOperation,
  type SettingsChange,
  statusOperation,
} from './admin-operations.ts';
import { AgentDirectory, type AgentView } from './agent-directory.ts';
import { certify } from './certificate.ts';
import { agentsChangedNotice, answerPairingCall, readPairingCall, revokeAgentCall } from './messages.ts';
import { type PairingOffer, PairingSecret } from './pairing.ts';
import { checkNewPasscode } from './passcode.ts';
import type { Review } from './review.ts';
import { attachDrive, deleteDrive, detachDrive, type ManagedAgent, shareFolder } from './sharing.ts';
import { VerifiedSync } from './verified-sync.ts';

/** A terminal command is over by then, and is spared the calls. */
const CATCH_UP_DELAY_MS = 10_000;
const ARRIVAL_CHECK_MS = 100;
const ARRIVAL_CHECKS = 300;

export type AgentEvents = {
  'agents.changed': undefined;
};

/** Which agent an admin command is for, and its passcode where its policy asks for one. */
export interface AdminAccess {
  agent: Id;
  passcode?: string;
}

/** An owner's computers: pairing, managing and removing them. */
export class AgentsClient {
  private readonly directory: AgentDirectory;
  private readonly verified: VerifiedSync;
  private catchUp?: ReturnType<typeof setTimeout>;

  constructor(private readonly client: PeerClient) {
    this.directory = new AgentDirectory(client);
    this.verified = new VerifiedSync(client, this.directory);
    client.connection.handlers.on(agentsChangedNotice, () => {
      this.changed();
      this.sendVerifiedQuietly();
    });
    client.events.on('trust.changed', () => this.sendVerifiedQuietly());
    client.events.on('session.began', () => this.directory.forget());
    client.events.on('connection.changed', ({ status }) => {
      this.changed();
      clearTimeout(this.catchUp);
      if (status === 'online') this.catchUp = setTimeout(() => this.sendVerifiedQuietly(), CATCH_UP_DELAY_MS);
    });
  }

  list(): Promise<AgentView[]> {
    return this.directory.list();
  }

  /** Its bundle is checked against the signed-in owner's certificate. */
  get(id: Id): Promise<AgentView> {
    return this.directory.get(id);
  }

  /** What the computer behind a pairing link says of itself. */
  async readPairing(token: string): Promise<PairingOffer> {
    const secret = new PairingSecret(token);
    const { offer: sealed } = await this.client.connection.call(readPairingCall, { pairing: secret.id });
    const offer = secret.openOffer(sealed);
    checkBundle(idOf(offer.bundle), offer.bundle);
    return offer;
  }

  /** Resolves once the computer has reached the relay, which may have turned it away: see `refusal`. */
  async acceptPairing(token: string, choices: { name?: string; passcode?: string } = {}): Promise<AgentView> {
    const { accounts, connection } = this.client;
    if (choices.passcode) checkNewPasscode(choices.passcode);
    const offer = await this.readPairing(token);
    const name = validate(agentNameSchema, choices.name ?? offer.name, "the computer's name");
    const owner = await this.client.identity();
    const secret = new PairingSecret(token);
    const answer = secret.sealAnswer({
      owner: owner.bundle,
      username: (await accounts.current())?.username ?? '',
      certificate: certify(owner, offer.bundle),
      name,
      passcode: choices.passcode && plainDigits(choices.passcode),
    });
    const id = idOf(offer.bundle);
    await this.directory.note(id, { name, platform: offer.platform });
    await connection.call(answerPairingCall, { pairing: secret.id, answer });
    return this.arrivalOf(id);
  }

  /** For good: the computer can come back only with new keys. */
  async revoke(agent: Id): Promise<void> {
    await this.client.rooms.detachEverywhere(agent);
    await this.directory.note(agent, { revoked: true });
    await this.client.connection.call(revokeAgentCall, { agent });
    this.changed();
  }

  /** Resolves to the names of the computers that are offline, and get the list later. */
  sendVerified(): Promise<string[]> {
    return this.verified.updateAll();
  }

  async status(agent: Id): Promise<AgentStatus> {
    const status = await this.managed({ agent }).run(statusOperation, {});
    await this.directory.note(agent, { name: status.name, platform: status.platform });
    await this.verified.updateIfBehind(agent, status);
    return status;
  }

  async checkAccess(access: AdminAccess): Promise<void> {
    await this.managed(access).run(checkAccessOperation, {});
  }

  browse(access: AdminAccess, path?: string): Promise<FolderListing> {
    return this.managed(access).run(browseOperation, { path });
  }

  async createDrive(access: AdminAccess, path: string): Promise<string> {
    return (await this.managed(access).run(createDriveOperation, { path })).path;
  }

  deleteDrive(access: AdminAccess, path: string): Promise<void> {
    return deleteDrive(this.client, this.managed(access), path);
  }

  /** What the owner should see before attaching a drive to this room. */
  async review(id: Id): Promise<Review> {
    const { rooms, links } = this.client;
    const room = await rooms.get(id);
    const members = (await rooms.members(id)).filter(({ status }) => status !== 'removing');
    return { room, members, links: await links.list(id) };
  }

  attach(access: AdminAccess, choice: Parameters<typeof attachDrive>[2]): Promise<void> {
    return attachDrive(this.client, this.managed(access), choice);
  }

  detach(access: AdminAccess, room: Id): Promise<void> {
    return detachDrive(this.client, this.managed(access), room);
  }

  shareFolder(access: AdminAccess, choice: Parameters<typeof shareFolder>[2]): Promise<Id> {
    return shareFolder(this.client, this.managed(access), choice);
  }

  async configure(access: AdminAccess, change: SettingsChange): Promise<void> {
    await this.managed(access).run(configureOperation, change);
    await this.status(access.agent);
    this.changed();
  }

  async logs(access: AdminAccess, log: LogName, lines: number): Promise<string[]> {
    return (await this.managed(access).run(logsOperation, { log, lines })).lines;
  }

  async rotateSecrets(access: AdminAccess): Promise<void> {
    await this.managed(access).run(rotateSecretsOperation, {});
  }

  private managed({ agent, passcode }: AdminAccess): ManagedAgent {
    return {
      id: agent,
      run: (operation, params) => this.client.channels.admin(agent, operation, params, { passcode }),
    };
  }

  private async arrivalOf(id: Id): Promise<AgentView> {
    for (let check = 0; check < ARRIVAL_CHECKS; check++) {
      const agent = (await this.list()).find((listed) => listed.id === id);
      if (agent?.online || agent?.lastSeen || agent?.refusal) return agent;
      await sleep(ARRIVAL_CHECK_MS);
    }
    throw new NanoError('timeout', 'The computer did not answer. Check that Nano is still running on it.');
  }

  private changed(): void {
    this.directory.forget();
    this.client.events.emit('agents.changed');
  }

  /** Whatever stops it now, it is tried again when an agent or this device next connects. */
  private sendVerifiedQuietly(): void {
    if (this.client.session?.principal.kind !== 'account') return;
    this.sendVerified().catch((error) => {
      const expected = isTransient(error) || hasCode(error, 'not-signed-in', 'cancelled', 'rolled-back');
      if (!expected && this.client.connection.state.status === 'online') this.client.platform.report(error);
    });
  }
}
