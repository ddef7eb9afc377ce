import type { Logger } from 'pino';
import type { Certificate } from '../common/agents/certificate.ts';
import { deferred } from '../common/async/deferred.ts';
import { type Service, startAll, stopAll } from '../common/async/service.ts';
import { RelayConnection } from '../common/connection/relay-connection.ts';
import { type Bundle, createIdentity, type Identity } from '../common/crypto/identity.ts';
import type { Id } from '../common/encoding/schemas.ts';
import { hasCode } from '../common/errors.ts';
import type { LevelStore } from '../common/store/level-store.ts';
import { clockDisagreement } from '../common/time/relay-clock.ts';
import { Timekeeper } from '../common/time/timekeeper.ts';
import { PRODUCT_VERSION } from '../common/version.ts';
import { serveAdminOperations } from './admin/admin.ts';
import { Children } from './children/children.ts';
import { Config } from './config/config.ts';
import type { AgentPlace } from './config/local-settings.ts';
import { Content } from './content/content.ts';
import { controlSocket } from './control/control-socket.ts';
import { Drives } from './drive/drives.ts';
import { Gateway } from './gateway/gateway.ts';
import { type AccessLog, Logs } from './logs/logs.ts';
import { type Paired, readOrCreateIdentity, type SavedIdentity } from './pairing/identity-file.ts';
import { Pairing } from './pairing/pairing.ts';
import { notPaired } from './pairing/refusals.ts';
import { RelayRoute } from './pairing/relay-route.ts';
import { Policy } from './policy/policy.ts';
import { Rooms } from './rooms/rooms.ts';
import { Search } from './search/search.ts';
import { Secrets } from './secrets/secrets.ts';
import { damagedState, openState } from './state.ts';

export type SearchMode = 'auto' | 'solr' | 'lunr';

export interface AgentOptions {
  place: AgentPlace;
  /** `auto` uses Solr when Java is there, `solr` insists on it, and `lunr` starts no Java. */
  search: SearchMode;
  /** The relay's address from now on, when it has moved since pairing. */
  relayUrl?: string;
  /** For one command at the terminal while no agent runs: nothing is indexed. */
  brief?: boolean;
}

/** Puts the agent's features together. Each finds the others here. They start before it is paired, too. */
export class Agent {
  readonly identity: Identity;
  readonly logs: Logs;
  readonly log: Logger;
  readonly accessLog: AccessLog;
  /** Goes online only once the agent is paired and every feature has started. */
  readonly connection: RelayConnection;
  readonly children: Children;
  readonly timekeeper: Timekeeper;
  readonly secrets: Secrets;
  readonly policy: Policy;
  readonly pairing: Pairing;
  readonly gateway: Gateway;
  readonly rooms: Rooms;
  readonly drives: Drives;
  readonly content: Content;
  readonly search: Search;
  readonly started: number = Date.now();
  private readonly control: Service;
  private readonly ended = deferred();
  private stopping?: Promise<void>;

  private constructor(
    readonly options: AgentOptions,
    readonly config: Config,
    readonly store: LevelStore,
    saved: SavedIdentity,
  ) {
    const route = new RelayRoute();
    this.identity = createIdentity(saved.keys);
    this.logs = new Logs(config.local);
    this.log = this.logs.process;
    this.accessLog = this.logs.access;
    this.connection = new RelayConnection(route, this.report);
    this.children = new Children(this.log);
    this.timekeeper = new Timekeeper(store, this.report);
    this.secrets = new Secrets(this);
    this.policy = new Policy(this);
    this.pairing = new Pairing(this, route, saved);
    this.gateway = new Gateway(this);
    this.rooms = new Rooms(this);
    this.drives = new Drives(this);
    this.content = new Content(this);
    this.search = new Search(this);
    this.control = controlSocket(this);
    serveAdminOperations(this);
  }

  static async start(options: AgentOptions): Promise<Agent> {
    const config = await Config.load(options.place);
    const store = await openState(config.dataDir);
    let agent: Agent | undefined;
    try {
      agent = new Agent(options, config, store, await readOrCreateIdentity(config.dataDir));
      await agent.run();
      return agent;
    } catch (error) {
      agent?.log.error({ err: error }, 'Could not start.');
      await (agent ? agent.stop() : store.close());
      throw hasCode(error, 'malformed') ? damagedState(config.dataDir, error) : error;
    }
  }

  /** Throws until the agent is paired. */
  get owner(): { id: Id; bundle: Bundle } {
    return { id: this.paired.certificate.owner, bundle: this.paired.owner };
  }

  /** Throws until the agent is paired. */
  get certificate(): Certificate {
    return this.paired.certificate;
  }

  /** The root of content keys. Rotation replaces it, so read it at each use. */
  get contentSecret(): Uint8Array {
    return this.secrets.content;
  }

  /** For errors that no caller will see. */
  readonly report = (error: unknown): void => this.log.error({ err: error }, 'Unexpected error.');

  stop(): Promise<void> {
    return (this.stopping ??= this.shutDown().finally(this.ended.resolve));
  }

  /** Resolves when the agent has stopped, whoever asked for that. */
  get stopped(): Promise<void> {
    return this.ended.promise;
  }

  private async run(): Promise<void> {
    this.log.info({ agent: this.identity.id }, `Nano ${PRODUCT_VERSION} is starting.`);
    this.config.events.on('refused', (err) => this.log.error({ err }, 'Keeping the earlier settings.'));
    this.config.watch();
    this.connection.events.on('online', ({ time }) => {
      const disagreement = clockDisagreement(time);
      if (disagreement) this.log.warn(`${disagreement} Links end by whichever is further on.`);
    });
    await startAll(this.services);
  }

  private async shutDown(): Promise<void> {
    await stopAll(this.services, this.report);
    await this.config.close();
    await this.store.close();
    this.log.info('Stopped.');
    await this.logs.close();
  }

  private get paired(): Paired {
    if (this.pairing.paired) return this.pairing.paired;
    throw notPaired();
  }

  private get services(): Service[] {
    const serving = [this.timekeeper, this.rooms, this.drives, this.content, this.gateway];
    const indexing = this.options.brief ? [] : [this.search];
    return [this.children, this.secrets, this.policy, ...serving, ...indexing, this.pairing, this.control];
  }
}
