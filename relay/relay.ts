import { mkdir } from 'node:fs/promises';
import path from 'node:path';
import { Level } from 'level';
import { type Logger, pino } from 'pino';
import { type Service, startAll, stopAll } from '../common/async/service.ts';
import { LevelStore } from '../common/store/level-store.ts';
import { Accounts } from './accounts/accounts.ts';
import { Agents } from './agents/agents.ts';
import { Channels } from './channels/channels.ts';
import { Chat } from './chat/chat.ts';
import type { RelayConfig } from './config/relay-config.ts';
import { Content } from './content/content.ts';
import { Licences } from './licences/licences.ts';
import { Peers } from './peers/peers.ts';
import { Rooms } from './rooms/rooms.ts';
import { Server } from './server/server.ts';

const DATA_FORMAT = 1;

/** Puts the relay's features together. Each finds the others here. */
export class Relay {
  readonly peers: Peers;
  readonly server: Server;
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
    this.peers = new Peers(this.report);
    this.server = new Server(config, this.peers, this.report);
    this.accounts = new Accounts(this);
    this.licences = new Licences(this);
    this.agents = new Agents(this);
    this.rooms = new Rooms(this);
    this.chat = new Chat(this);
    this.channels = new Channels(this);
    this.content = new Content(this);
  }

  static async start(config: RelayConfig, log: Logger = pino({ level: config.log_level })): Promise<Relay> {
    await mkdir(config.dataDir, { recursive: true, mode: 0o700 });
    const database = new Level<string, Uint8Array>(path.join(config.dataDir, 'db'), {
      valueEncoding: 'view',
    });
    const store = await LevelStore.open(database, DATA_FORMAT, `The relay's data in ${config.dataDir}`);
    const relay = new Relay(config, store, log);
    try {
      await startAll(relay.services);
      await relay.server.listen();
      return relay;
    } catch (error) {
      await relay.stop();
      throw error;
    }
  }

  /** For errors that no caller will see. */
  readonly report = (error: unknown): void => this.log.error({ err: error }, 'unexpected error');

  async stop(): Promise<void> {
    await this.server.close();
    await stopAll(this.services, this.report);
    await this.store.close();
  }

  private get services(): Service[] {
    return [this.accounts, this.licences, this.agents, this.rooms, this.chat, this.channels, this.content];
  }
}
