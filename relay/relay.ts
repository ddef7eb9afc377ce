import { type Logger, pino } from 'pino';
import { type Service, startAll, stopAll } from '../common/async/service.ts';
import type { LevelStore } from '../common/store/level-store.ts';
import { Timekeeper } from '../common/time/timekeeper.ts';
import { Accounts } from './accounts/accounts.ts';
import { Agents } from './agents/agents.ts';
import { Channels } from './channels/channels.ts';
import { Chat } from './chat/chat.ts';
import type { RelayConfig } from './config/relay-config.ts';
import { Content } from './content/content.ts';
import { openData } from './data.ts';
import { Licences } from './licences/licences.ts';
import { addMonitoringRoutes } from './monitoring/monitoring.ts';
import { Peers } from './peers/peers.ts';
import { Rooms } from './rooms/rooms.ts';
import { Server } from './server/server.ts';
import { Quota } from './storage/quota.ts';

/** Puts the relay's features together. Each finds the others here. */
export class Relay {
  readonly peers: Peers;
  readonly server: Server;
  readonly timekeeper: Timekeeper;
  readonly quota: Quota;
  readonly accounts: Accounts;
  readonly licences: Licences;
  readonly agents: Agents;
  readonly rooms: Rooms;
  readonly chat: Chat;
  readonly channels: Channels;
  readonly content: Content;

  private constructor(
    readonly config: RelayConfig,
    readonly store: LevelStore,
    readonly log: Logger,
  ) {
    this.peers = new Peers(config.rate_limits.connections_per_address, this.report);
    this.server = new Server(config, this.peers, this.report);
    this.timekeeper = new Timekeeper(store, this.report);
    this.quota = new Quota(store, config.account_storage_mb);
    this.accounts = new Accounts(this);
    this.licences = new Licences(this);
    this.agents = new Agents(this);
    this.rooms = new Rooms(this);
    this.chat = new Chat(this);
    this.channels = new Channels(this);
    this.content = new Content(this);
    addMonitoringRoutes(this);
  }

  static async start(config: RelayConfig, log?: Logger): Promise<Relay> {
    const relay = await Relay.open(config, log);
    await relay.stopIfFails(relay.server.listen());
    return relay;
  }

  /** Without listening: for the operator's commands while the relay is not running. */
  static async open(config: RelayConfig, log: Logger = createLog(config)): Promise<Relay> {
    const relay = new Relay(config, await openData(config.dataDir), log);
    await relay.stopIfFails(startAll(relay.services));
    return relay;
  }

  /** For errors that no caller will see. */
  readonly report = (error: unknown): void => this.log.error({ err: error }, 'unexpected error');

  async stop(): Promise<void> {
    await this.server.close();
    await stopAll(this.services, this.report);
    await this.store.close();
  }

  private async stopIfFails(step: Promise<void>): Promise<void> {
    try {
      await step;
    } catch (error) {
      await this.stop();
      throw error;
    }
  }

  private get services(): Service[] {
    const features = [this.licences, this.agents, this.rooms, this.chat, this.channels, this.content];
    return [this.timekeeper, this.quota, this.accounts, ...features];
  }
}

function createLog({ log_level }: RelayConfig): Logger {
  const formatters = { level: (level: string) => ({ level }) };
  return pino({ level: log_level, base: null, timestamp: pino.stdTimeFunctions.isoTime, formatters });
}
