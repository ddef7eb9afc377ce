import * as z from 'zod';
import type { PeerClient } from '../client/peer-client.ts';
import { seal, unseal } from '../crypto/envelope.ts';
import { type Bundle, deriveIdentity, idOf, isBundleOf } from '../crypto/identity.ts';
import { sign } from '../crypto/signature.ts';
import { bytesUpTo, countSchema, type Id } from '../encoding/schemas.ts';
import { fromPlainError, hasCode, NanoError } from '../errors.ts';
import { isCertified } from '../rooms/graph/certificates.ts';
import { statusNotice } from '../rooms/messages.ts';
import type { GuestLink } from '../rooms/room-view.ts';
import { Table } from '../store/table.ts';
import { linkSignInCall, type Visit, visitCall } from './messages.ts';
import { linkScopeSchema, openScope } from './scope.ts';
import { locatorOf, seedOf, type Token } from './token.ts';

const savedSchema = z.object({
  /** Of a link with a password, sealed under the token's secret, so that a reload does not ask again. */
  seed: bytesUpTo(256).optional(),
  /** The highest that this device has seen, so that the relay cannot bring back a detached agent. */
  agentSerial: countSchema,
});

/** What the relay said of a link, after checking it against the link itself. */
export interface CheckedVisit {
  link: GuestLink;
  owner: Id;
  agent?: { id: Id; bundle: Bundle };
  agentOnline: boolean;
}

/** The session of someone who has a link and no account. */
export class GuestSession {
  private readonly saved: Table<z.infer<typeof savedSchema>>;
  private present?: { token: Token; seed: Uint8Array; visit?: CheckedVisit };

  constructor(private readonly client: PeerClient) {
    this.saved = new Table(client.platform.store, 'links.guest', savedSchema);
    client.events.on('session.ended', () => (this.present = undefined));
    client.events.on('connection.changed', ({ status, error }) => {
      const reason = error && fromPlainError(error);
      if (this.present && status === 'stopped' && hasCode(reason, 'revoked', 'expired', 'not-found')) {
        this.present = undefined;
        client.end(reason).catch(client.platform.report);
      }
    });
    client.connection.handlers.on(statusNotice, async ({ room }) => {
      if (room === this.room) await this.take(await client.connection.call(visitCall, {}));
    });
  }

  /** Undefined unless this client is a guest's. */
  get room(): Id | undefined {
    return this.present?.token.room;
  }

  /** Undefined unless this client is a guest's. */
  hasGraphOf(room: Id): boolean | undefined {
    return this.present && room === this.room && this.present.visit?.link.kind === 'room';
  }

  /** Begins without waiting for the relay. False if the link needs a password that this device was not given. */
  async resume(token: Token): Promise<boolean> {
    if (this.isRunning) return true;
    const sealed = (await this.saved.get(locatorOf(token)))?.seed;
    if (!sealed && token.purpose === 'link-with-password') return false;
    const seed = sealed ? unseal(token.secret, 'link/keys', token.room, sealed) : await seedOf(token);
    if (!this.isRunning) this.begin(token, seed);
    return true;
  }

  async unlock(token: Token, password: string): Promise<void> {
    const seed = await seedOf(token, password);
    this.begin(token, seed);
    try {
      await this.client.connection.ready();
    } catch (error) {
      this.present = undefined;
      await this.client.end();
      throw error;
    }
    const key = locatorOf(token);
    const saved = { agentSerial: 0, ...(await this.saved.get(key)) };
    await this.saved.put(key, { ...saved, seed: seal(token.secret, 'link/keys', token.room, seed) });
  }

  async visit(room: Id): Promise<CheckedVisit> {
    await this.client.connection.ready();
    if (room === this.room && this.present?.visit) return this.present.visit;
    throw new NanoError('not-permitted', 'This link does not lead to that room.');
  }

  private get isRunning(): boolean {
    return this.present !== undefined && this.client.connection.state.status !== 'stopped';
  }

  private begin(token: Token, seed: Uint8Array): void {
    const identity = deriveIdentity(seed);
    const { room } = token;
    this.present = { token, seed };
    this.client.begin(
      { principal: { kind: 'link', id: identity.id }, remember: true },
      async (rpc, { challenge }) => {
        const signature = sign(identity.signing, 'link/relay-sign-in', { room, challenge });
        await this.take(await rpc.call(linkSignInCall, { room, locator: locatorOf(token), signature }));
        return identity;
      },
    );
  }

  private async take({ owner, attached, agentOnline, ...told }: Visit): Promise<void> {
    const { present } = this;
    if (!present) return;
    const { token, seed } = present;
    const { agentSerial, ...link } = openScope(linkScopeSchema, seed, token.room, told);
    const key = locatorOf(token);
    const saved = await this.saved.get(key);
    const lowest = Math.max(agentSerial, saved?.agentSerial ?? 0);
    if (attached) {
      if (
        !isBundleOf(token.owner, owner) ||
        !isCertified(owner, token.room, attached) ||
        attached.serial < lowest
      ) {
        throw new NanoError(
          'forged',
          'The relay points to a computer that the owner has not chosen, so Nano refused it.',
        );
      }
      if (attached.serial > lowest) await this.saved.put(key, { ...saved, agentSerial: attached.serial });
    }
    const agent = attached && { id: idOf(attached.agent), bundle: attached.agent };
    present.visit = { link, owner: token.owner, agent, agentOnline };
    this.client.events.emit('rooms.changed', { room: token.room });
  }
}
