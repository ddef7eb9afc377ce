import mitt, { type Emitter } from 'mitt';
import * as z from 'zod';
import { type Certificate, certificateSchema, checkCertificate } from '../../common/agents/certificate.ts';
import {
  agentsChangedNotice,
  agentSignInCall,
  answerPairingCall,
  type ListedAgent,
  listAgentsCall,
  MAX_AGENTS_PER_ACCOUNT,
  offerPairingCall,
  readPairingCall,
  revokeAgentCall,
} from '../../common/agents/messages.ts';
import { KeyedQueue } from '../../common/async/keyed-queue.ts';
import type { Service } from '../../common/async/service.ts';
import { idOf } from '../../common/crypto/identity.ts';
import { verify } from '../../common/crypto/signature.ts';
import { type Id, timeSchema } from '../../common/encoding/schemas.ts';
import { messageOf, NanoError } from '../../common/errors.ts';
import { Table } from '../../common/store/table.ts';
import type { Peer } from '../peers/peer.ts';
import type { Relay } from '../relay.ts';
import { networkOf } from '../throttle/network.ts';
import { Pairings } from './pairings.ts';

/** A revoked agent no longer counts against its account, but its record stays. */
const NEW_AGENTS_PER_HOUR = 2 * MAX_AGENTS_PER_ACCOUNT;

const recordSchema = z.object({ certificate: certificateSchema, revoked: timeSchema.optional() });
type AgentRecord = z.infer<typeof recordSchema>;

const ownedSchema = z.object({ lastSeen: timeSchema.optional() });

/** Which agents there are, whose they are, and whether they are here. */
export class Agents implements Service {
  readonly events: Emitter<{ revoked: { agent: Id; owner: Id } }> = mitt();
  private readonly records: Table<AgentRecord>;
  /** Keyed `owner/agent`. Revoked agents are not in it. */
  private readonly owned: Table<z.infer<typeof ownedSchema>>;
  private readonly refusals = new Map<Id, string>();
  private readonly pairings = new Pairings();
  private readonly byOwner = new KeyedQueue();
  /** Work that must end before the store closes. */
  private readonly running = new Set<Promise<unknown>>();

  constructor(private readonly relay: Relay) {
    this.records = new Table(relay.store, 'agents.record', recordSchema);
    this.owned = new Table(relay.store, 'agents.owned', ownedSchema);
    const { handlers } = relay.peers;
    relay.server.calls.handle(offerPairingCall, async ({ pairing, offer, wait }, { ip }) => ({
      answer: await this.pairings.offer(pairing, offer, networkOf(ip), wait),
    }));
    handlers.handle(readPairingCall, ({ pairing }, { peer }) => {
      peer.require('account');
      return { offer: this.pairings.read(pairing) };
    });
    handlers.handle(answerPairingCall, async ({ pairing, answer }, { peer }) => {
      await this.checkRoomForOne(peer.require('account').id);
      this.pairings.answer(pairing, answer);
      return {};
    });
    handlers.handle(agentSignInCall, async ({ certificate, signature }, { peer }) => {
      await this.track(this.byOwner.run(certificate.owner, () => this.signIn(peer, certificate, signature)));
      return {};
    });
    handlers.handle(listAgentsCall, async (_, { peer }) => ({
      agents: await this.track(this.list(peer.require('account').id)),
    }));
    handlers.handle(revokeAgentCall, async ({ agent }, { peer }) => {
      await this.revoke(peer.require('account').id, agent);
      return {};
    });
  }

  async start(): Promise<void> {
    const { accounts, report } = this.relay;
    accounts.events.on('removed', (account) => void this.revokeAllOf(account).catch(report));
    accounts.events.on('suspended', (account) => void this.disconnectAllOf(account).catch(report));
  }

  async stop(): Promise<void> {
    this.pairings.clear();
    await Promise.allSettled(this.running);
  }

  /** Undefined for an agent that is unknown or revoked. */
  async ownerOf(agent: Id): Promise<Id | undefined> {
    const record = await this.records.get(agent);
    return record?.revoked === undefined ? record?.certificate.owner : undefined;
  }

  /** The owner's agents, without the revoked ones. */
  async list(owner: Id): Promise<ListedAgent[]> {
    const agents: ListedAgent[] = [];
    for (const [key, { lastSeen }] of await this.owned.entries({ prefix: `${owner}/` })) {
      const id = key.slice(owner.length + 1);
      const { certificate } = (await this.records.get(id)) ?? {};
      const online = this.relay.peers.of(id).length > 0;
      if (certificate) agents.push({ id, certificate, online, lastSeen, refusal: this.refusals.get(id) });
    }
    return agents;
  }

  private async signIn(peer: Peer, certificate: Certificate, signature: Uint8Array): Promise<void> {
    const { accounts, licences, peers } = this.relay;
    const { owner, agent: bundle } = certificate;
    const id = idOf(bundle);
    if (!verify(bundle.signingKey, 'agent/relay-sign-in', { challenge: peer.challenge, owner }, signature)) {
      throw new NanoError('forged', 'The agent could not prove that it holds its keys.');
    }
    const ownerBundle = await accounts.bundleOf(owner);
    if (!ownerBundle) throw revoked("This computer's owner has no account on this relay.");
    checkCertificate(certificate, id, ownerBundle);
    await this.enter(id, certificate);
    try {
      if (!(await accounts.isActive(owner))) throw suspended();
      // What is left of an earlier connection must not count against the licence.
      const replaced = new NanoError('conflict', 'A copy of this agent has connected from somewhere else.');
      for (const earlier of peers.of(id)) earlier.close(replaced);
      await licences.admit(owner, id, peer);
    } catch (error) {
      if (error instanceof NanoError) this.setRefusal(owner, id, messageOf(error));
      throw error;
    }
    peers.signIn(peer, { kind: 'agent', id });
    peer.closed.addEventListener('abort', () => this.left(owner, id));
    this.refusals.delete(id);
    this.announce(owner, id);
  }

  private async enter(id: Id, certificate: Certificate): Promise<void> {
    const record = await this.records.get(id);
    if (record && (await this.ownerOf(id)) !== certificate.owner) throw revoked();
    if (record) return;
    await this.checkRoomForOne(certificate.owner);
    const key = `new-agents:${certificate.owner}`;
    await this.relay.accounts.throttle.spend({ key, perHour: NEW_AGENTS_PER_HOUR, what: 'new computers' });
    await this.relay.store.write([
      this.records.putting(id, { certificate }),
      this.owned.putting(`${certificate.owner}/${id}`, {}),
    ]);
  }

  private async checkRoomForOne(owner: Id): Promise<void> {
    if ((await this.owned.entries({ prefix: `${owner}/` })).length < MAX_AGENTS_PER_ACCOUNT) return;
    throw new NanoError('limit-exceeded', `An account can have at most ${MAX_AGENTS_PER_ACCOUNT} computers.`);
  }

  private left(owner: Id, agent: Id): void {
    const key = `${owner}/${agent}`;
    const noteTime = async (): Promise<void> => {
      if (await this.owned.get(key)) await this.owned.put(key, { lastSeen: Date.now() });
      this.announce(owner, agent);
    };
    this.track(this.byOwner.run(owner, noteTime)).catch(this.relay.report);
  }

  private revoke(owner: Id, agent: Id): Promise<void> {
    return this.byOwner.run(owner, async () => {
      const record = await this.records.get(agent);
      if (record?.certificate.owner !== owner) throw new NanoError('not-found', 'You have no such computer.');
      await this.relay.store.write([
        this.records.putting(agent, { ...record, revoked: record.revoked ?? Date.now() }),
        this.owned.deleting(`${owner}/${agent}`),
      ]);
      this.refusals.delete(agent);
      for (const peer of this.relay.peers.of(agent)) peer.close(revoked());
      this.events.emit('revoked', { agent, owner });
      this.announce(owner, agent);
    });
  }

  private async revokeAllOf(owner: Id): Promise<void> {
    for (const { id } of await this.list(owner)) await this.revoke(owner, id);
  }

  private disconnectAllOf(owner: Id): Promise<void> {
    return this.byOwner.run(owner, async () => {
      const peers = (await this.list(owner)).flatMap(({ id }) => this.relay.peers.of(id));
      for (const peer of peers) peer.close(suspended());
    });
  }

  private track<T>(work: Promise<T>): Promise<T> {
    this.running.add(work);
    return work.finally(() => this.running.delete(work));
  }

  private setRefusal(owner: Id, agent: Id, refusal: string): void {
    if (this.refusals.get(agent) === refusal) return;
    this.refusals.set(agent, refusal);
    this.announce(owner, agent);
  }

  private announce(owner: Id, agent: Id): void {
    this.relay.peers.notify([owner], agentsChangedNotice, { agent });
  }
}

function revoked(reason = 'This computer was removed from its account.'): NanoError {
  return new NanoError('revoked', `${reason} To pair it anew, run: nano-share agent unpair`);
}

function suspended(): NanoError {
  return new NanoError(
    'suspended',
    "The relay's operator has suspended the account of this computer's owner.",
  );
}
