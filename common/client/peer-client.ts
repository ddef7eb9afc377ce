import mitt, { type Emitter } from 'mitt';
import { type AccountEvents, AccountsClient } from '../accounts/accounts-client.ts';
import type { Holder } from '../accounts/safekeeping.ts';
import { type AgentEvents, AgentsClient } from '../agents/agents-client.ts';
import { type ChannelEvents, ChannelsClient } from '../channel/channels-client.ts';
import { ChatClient, type ChatEvents } from '../chat/chat-client.ts';
import type { Hello } from '../connection/messages.ts';
import { type ConnectionState, RelayConnection } from '../connection/relay-connection.ts';
import type { Transport } from '../connection/transport.ts';
import { ContentClient } from '../content/content-client.ts';
import type { Identity, Principal } from '../crypto/identity.ts';
import { type DriveEvents, DrivesClient } from '../drive/drives-client.ts';
import { NanoError, type PlainError, toPlainError } from '../errors.ts';
import { LicencesClient } from '../licences/licences-client.ts';
import { type LinkEvents, LinksClient } from '../links/links-client.ts';
import { type RoomEvents, RoomsClient } from '../rooms/rooms-client.ts';
import type { RpcPeer } from '../rpc/rpc-peer.ts';
import { SearchClient } from '../search/search-client.ts';
import { MemoryStore } from '../store/memory-store.ts';
import { EVERY_KEY, type Store } from '../store/store.ts';
import { TrustClient, type TrustEvents } from '../trust/trust-client.ts';
import { WorkspaceClient, type WorkspaceEvents } from '../workspace/workspace-client.ts';

export interface ClientPlatform {
  transport: Transport;
  /** Lasts until the user signs out. It holds nothing that the relay could not read, and keys only when wrapped. */
  store: Store;
  /** Holds plaintext for offline use. It stays empty unless the session is remembered. */
  cache: Store;
  /** How the account's list of devices shows this one. */
  deviceName: string;
  /** Gets errors that no caller will see. */
  report(error: unknown): void;
}

/** Who uses this client: an account, or a guest's link. It is known offline too. */
export interface Session {
  principal: Principal;
  remember: boolean;
}

/** Proves the principal on a fresh socket, and resolves to its keys, which may need the relay's half. */
export type Unlock = (rpc: Pick<RpcPeer, 'call'>, hello: Hello) => Promise<Identity>;

/** Takes from the cache what has to stay, and resolves to the account for which the store stays, if any. */
export type Keep = (cache: Store) => Promise<Holder | undefined>;

type SessionEvents = {
  'connection.changed': ConnectionState;
  /** Features drop what they hold in memory on both. */
  'session.began': Session;
  'session.ended': { reason?: PlainError; keptFor?: Holder };
};

export type ClientEvents = SessionEvents &
  AccountEvents &
  AgentEvents &
  ChannelEvents &
  ChatEvents &
  DriveEvents &
  LinkEvents &
  RoomEvents &
  TrustEvents &
  WorkspaceEvents;

/** Everything that a person or a guest can do, for the service worker and the terminal alike. */
export class PeerClient {
  readonly events: Emitter<ClientEvents> = mitt();
  readonly connection: RelayConnection;
  /** The platform's cache when the session is remembered, and memory otherwise. */
  readonly cache: Store;
  readonly accounts: AccountsClient;
  readonly trust: TrustClient;
  readonly workspace: WorkspaceClient;
  readonly licences: LicencesClient;
  readonly agents: AgentsClient;
  readonly rooms: RoomsClient;
  readonly links: LinksClient;
  readonly chat: ChatClient;
  readonly channels: ChannelsClient;
  readonly content: ContentClient;
  readonly drives: DrivesClient;
  readonly search: SearchClient;
  session?: Session;
  private keys?: Identity;
  private forgetfulCache = new MemoryStore();

  constructor(readonly platform: ClientPlatform) {
    this.connection = new RelayConnection(platform.transport, platform.report);
    this.connection.events.on('state', (state) => this.events.emit('connection.changed', state));
    this.cache = forwardTo(() => this.presentCache);
    this.accounts = new AccountsClient(this);
    this.trust = new TrustClient(this);
    this.workspace = new WorkspaceClient(this);
    this.licences = new LicencesClient(this);
    this.agents = new AgentsClient(this);
    this.rooms = new RoomsClient(this);
    this.links = new LinksClient(this);
    this.chat = new ChatClient(this);
    this.channels = new ChannelsClient(this);
    this.content = new ContentClient(this);
    this.drives = new DrivesClient(this);
    this.search = new SearchClient(this);
  }

  get principal(): Principal {
    if (this.session) return this.session.principal;
    throw new NanoError('not-signed-in', 'You are not signed in.');
  }

  /** Fails while a resumed session has not yet reached the relay, which holds half of the device's key. */
  async identity(): Promise<Identity> {
    if (!this.keys) await this.connection.ready();
    if (this.keys) return this.keys;
    throw new NanoError('not-signed-in', 'You are not signed in.');
  }

  /** Starts connecting, and keeps doing so until `end` or `close`. */
  begin(session: Session, unlock: Unlock): void {
    this.session = session;
    this.keys = undefined;
    this.connection.start(async (rpc, hello) => {
      const keys = await unlock(rpc, hello);
      if (this.session === session) this.keys = keys;
    });
    this.events.emit('session.began', session);
  }

  /** Forgets the session and all that this device stored for it, unless `keep` saves some of that. */
  async end(reason?: NanoError, keep?: Keep): Promise<void> {
    const cache = this.presentCache;
    this.session = this.keys = undefined;
    this.forgetfulCache = new MemoryStore();
    this.connection.stop(reason);
    const keptFor = (await keep?.(cache).catch(this.platform.report)) ?? undefined;
    const stores = keptFor ? [this.platform.cache] : [this.platform.cache, this.platform.store];
    await Promise.all(stores.map(wipe));
    this.events.emit('session.ended', { reason: reason && toPlainError(reason), keptFor });
  }

  /** Disconnects, and leaves the session to be resumed. */
  close(): void {
    this.connection.stop();
  }

  private get presentCache(): Store {
    return this.session?.remember ? this.platform.cache : this.forgetfulCache;
  }
}

function forwardTo(current: () => Store): Store {
  return {
    get: (key) => current().get(key),
    entries: (range) => current().entries(range),
    write: (writes, options) => current().write(writes, options),
    close: () => current().close(),
  };
}

async function wipe(store: Store): Promise<void> {
  const rows = await store.entries(EVERY_KEY);
  await store.write(rows.map(([key]) => ({ type: 'del', key })));
}
