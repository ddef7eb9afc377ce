import type { ParameterizedContext } from 'koa';
import * as z from 'zod';
import {
  devicesCall,
  devicesNotice,
  endDevicesCall,
  MAX_DEVICES,
  resumeCall,
  signOutCall,
} from '../../common/accounts/messages.ts';
import {
  type Device,
  HALF_KEY_BYTES,
  type NewDevice,
  type NewSession,
} from '../../common/accounts/schemas.ts';
import { sealTo } from '../../common/crypto/box.ts';
import { randomId, randomSecret } from '../../common/crypto/suite.ts';
import { bytesOf, type Id, idSchema, timeSchema } from '../../common/encoding/schemas.ts';
import { NanoError } from '../../common/errors.ts';
import type { ResultOf } from '../../common/rpc/call.ts';
import type { StoreWrite } from '../../common/store/store.ts';
import { Table } from '../../common/store/table.ts';
import type { Peer } from '../peers/peer.ts';
import type { Relay } from '../relay.ts';
import type { Accounts } from './accounts.ts';
import { type AccountRecord, checkNotSuspended, detailsOf } from './directory.ts';
import { DAY_MS, MINUTE_MS, tokenHash } from './tokens.ts';

const REMEMBERED_IDLE_MS = 180 * DAY_MS;
const FORGETFUL_IDLE_MS = DAY_MS;
const LAST_SEEN_PRECISION_MS = 10 * MINUTE_MS;
/** The longest that browsers keep a cookie. */
const COOKIE_SECONDS = 400 * 24 * 3600;

const sessionSchema = z.object({
  /** The hash of the token. */
  id: idSchema,
  account: idSchema,
  cookieHash: idSchema,
  relayHalf: bytesOf(HALF_KEY_BYTES),
  name: z.string(),
  address: z.string(),
  remember: z.boolean(),
  created: timeSchema,
  lastSeen: timeSchema,
});
type Session = z.infer<typeof sessionSchema>;

export interface Ending {
  /** What the ended devices are told. */
  reason: string;
  /** Saved together with the end of the sessions. */
  writes?: StoreWrite[];
  /** The socket that asked, which stays open to hear the answer. */
  asker?: Peer;
}

/** Each signed-in device, with the relay's half of the key that its own keys rest under. */
export class Sessions {
  /** By `account/id`. */
  private readonly records: Table<Session>;
  private readonly owners: Table<Id>;
  private readonly ofPeer = new WeakMap<Peer, Id>();

  constructor(
    private readonly relay: Relay,
    private readonly accounts: Accounts,
  ) {
    this.records = new Table(relay.store, 'accounts.sessions', sessionSchema);
    this.owners = new Table(relay.store, 'accounts.session-owners', idSchema);
    const { handlers } = relay.peers;
    handlers.handle(resumeCall, ({ token }, { peer }) => this.resume(token, peer));
    handlers.handle(devicesCall, async (_, { peer }) => ({ devices: await this.devices(peer) }));
    handlers.handle(signOutCall, (_, { peer }) => this.endFor(peer, [this.idOf(peer)], peer));
    handlers.handle(endDevicesCall, ({ ids }, { peer }) => this.endFor(peer, ids));
  }

  idOf(peer: Peer): Id {
    peer.require('account');
    const id = this.ofPeer.get(peer);
    if (!id) throw ended();
    return id;
  }

  of(account: Id): Promise<Session[]> {
    return this.records.values({ prefix: `${account}/` });
  }

  /** Call within `Directory.withAccount`. */
  async open(account: AccountRecord, device: NewDevice, request: ParameterizedContext): Promise<NewSession> {
    await this.accounts.throttle.spend(this.accounts.limits.signIns(account.id));
    if (device.replaces) await this.dropReplaced(tokenHash(device.replaces));
    const idlest = (await this.of(account.id)).sort((a, b) => b.lastSeen - a.lastSeen).slice(MAX_DEVICES - 1);
    const reason = `This device was signed out, because an account has at most ${MAX_DEVICES}.`;
    const [token, cookie, now] = [randomSecret(), randomId(), Date.now()];
    const { name, remember, relayHalf } = device;
    const session = {
      ...{
        id: tokenHash(token),
        account: account.id,
        cookieHash: tokenHash(cookie),
        relayHalf,
        name,
        remember,
      },
      ...{ address: addressOf(request), created: now, lastSeen: now },
    };
    const writes = [
      this.records.putting(keyOf(session), session),
      this.owners.putting(session.id, account.id),
    ];
    await this.end(account.id, idlest, { reason, writes });
    this.setCookie(request, cookie, remember);
    const sealedToken = sealTo(account.bundle.boxKey, 'account/session-token', { id: account.id }, token);
    return { sealedToken, details: detailsOf(account) };
  }

  /** Call within `Directory.withAccount`. */
  async end(account: Id, sessions: Session[], { reason, writes = [], asker }: Ending): Promise<void> {
    await this.relay.store.write([...writes, ...sessions.flatMap((session) => this.deleting(session))]);
    const error = new NanoError('session-ended', reason);
    for (const peer of sessions.flatMap((session) => this.peersOf(session))) {
      this.ofPeer.delete(peer);
      if (peer === asker) setTimeout(() => peer.close(error), 1000).unref();
      else peer.close(error);
    }
    this.relay.peers.notify([account], devicesNotice, {});
  }

  /** Ends the sessions that were idle for too long, and notes which are in use. */
  async sweep(): Promise<void> {
    for (const { account, id } of await this.records.values()) {
      await this.accounts.directory.withAccount(account, async () => {
        const session = await this.records.get(keyOf({ account, id }));
        if (session && this.peersOf(session).length > 0) await this.touch(session, session.address);
        else if (session && this.isExpired(session)) await this.relay.store.write(this.deleting(session));
      });
    }
  }

  private async resume(token: Uint8Array, peer: Peer): Promise<ResultOf<typeof resumeCall>> {
    const id = tokenHash(token);
    const owner = await this.owners.get(id);
    if (!owner) throw ended();
    return this.accounts.directory.withAccount(owner, async (account) => {
      const session = await this.records.get(keyOf({ account: owner, id }));
      const cookie = peer.request.cookies.get(this.accounts.secrets.cookieName) ?? '';
      if (!session || this.isExpired(session) || tokenHash(cookie) !== session.cookieHash) throw ended();
      checkNotSuspended(account);
      await this.touch(session, addressOf(peer.request));
      const sections = await this.accounts.sections.revisions(owner);
      this.ofPeer.set(peer, id);
      this.relay.peers.signIn(peer, { kind: 'account', id: owner });
      return { relayHalf: session.relayHalf, details: detailsOf(account), sections };
    });
  }

  private async devices(peer: Peer): Promise<Device[]> {
    const sessions = await this.of(peer.require('account').id);
    const devices = sessions.map((session) => {
      const { id, name, address, created, lastSeen } = session;
      const online = this.peersOf(session).length > 0;
      return {
        id,
        name,
        address,
        created,
        lastSeen: online ? Date.now() : lastSeen,
        online,
        current: id === this.idOf(peer),
      };
    });
    return devices.sort((a, b) => Number(b.current) - Number(a.current) || b.lastSeen - a.lastSeen);
  }

  private endFor(peer: Peer, ids: Id[], asker?: Peer): Promise<Record<string, never>> {
    return this.accounts.directory.withAccount(peer.require('account').id, async ({ id }) => {
      const sessions = (await this.of(id)).filter((session) => ids.includes(session.id));
      const reason = asker ? 'You signed out.' : 'This device was signed out from another one.';
      await this.end(id, sessions, { reason, asker: peer });
      return {};
    });
  }

  /** Its sockets are not told that it ended: the device would wipe the session that replaces it. */
  private async dropReplaced(id: Id): Promise<void> {
    const account = await this.owners.get(id);
    if (!account) return;
    await this.relay.store.write(this.deleting({ account, id }));
    for (const peer of this.peersOf({ account, id }))
      peer.close(new NanoError('not-signed-in', 'You signed in anew.'));
  }

  private async touch(session: Session, address: string): Promise<void> {
    const age = Math.abs(Date.now() - session.lastSeen);
    if (address === session.address && age < LAST_SEEN_PRECISION_MS) return;
    const write = this.records.putting(keyOf(session), { ...session, address, lastSeen: Date.now() });
    // A full disk must not keep people from reading.
    await this.relay.store.write([write], { durable: false }).catch(this.relay.report);
  }

  /** A remembered device wipes its offline files and its outbox when it ends, which no wrong clock may cause. */
  private isExpired({ remember, lastSeen }: Session): boolean {
    if (remember) return lastSeen < this.relay.timekeeper.cutoff(REMEMBERED_IDLE_MS);
    return Math.abs(Date.now() - lastSeen) > FORGETFUL_IDLE_MS;
  }

  private peersOf({ account, id }: Pick<Session, 'account' | 'id'>): Peer[] {
    return this.relay.peers.of(account).filter((peer) => this.ofPeer.get(peer) === id);
  }

  private deleting(session: Pick<Session, 'account' | 'id'>): StoreWrite[] {
    return [this.records.deleting(keyOf(session)), this.owners.deleting(session.id)];
  }

  // Written by hand, because Koa refuses `Secure` behind a proxy that it was not told to trust.
  private setCookie(request: ParameterizedContext, value: string, remember: boolean): void {
    const parts = [`${this.accounts.secrets.cookieName}=${value}`, 'Path=/', 'HttpOnly', 'SameSite=Strict'];
    if (remember) parts.push(`Max-Age=${COOKIE_SECONDS}`);
    if (request.secure || request.get('origin').startsWith('https:')) parts.push('Secure');
    request.append('set-cookie', parts.join('; '));
  }
}

function keyOf({ account, id }: Pick<Session, 'account' | 'id'>): string {
  return `${account}/${id}`;
}

function addressOf({ ip }: ParameterizedContext): string {
  return ip.replace(/^::ffff:/, '').slice(0, 64);
}

function ended(): NanoError {
  return new NanoError('session-ended', 'This device was signed out. Sign in again.');
}
