import { isOutOfReach, retry } from '../async/retry.ts';
import type { PeerClient } from '../client/peer-client.ts';
import { hasCode } from '../errors.ts';
import { folderChanged, MAX_WATCHES, watchFolder } from './messages.ts';

interface Watch {
  room: string;
  path: string;
  deep: boolean;
  /** Set while the watch waits for the agent to come back. */
  renewal?: AbortController;
}

/** The folders whose changes this client hears of. A watch ends with its channel, so each is renewed. */
export class Watches {
  private readonly watches = new Map<string, Watch>();
  private listening = false;

  constructor(private readonly client: PeerClient) {}

  async add(room: string, path: string, deep: boolean): Promise<void> {
    if (!this.listening) this.listen();
    const key = `${room}/${path}`;
    const watch = { room, path, deep: deep || Boolean(this.watches.get(key)?.deep) };
    this.drop(key);
    this.watches.set(key, watch);
    const [oldest] = this.watches.keys();
    if (oldest && this.watches.size > MAX_WATCHES) this.drop(oldest);
    try {
      await this.request(watch);
    } catch (error) {
      if (!isOutOfReach(error)) throw error;
      if (this.watches.get(key) === watch) void this.renew(watch);
    }
  }

  private listen(): void {
    const { channels, events } = this.client;
    this.listening = true;
    channels.on(folderChanged, ({ path }, { room }) => events.emit('drives.changed', { room, path }));
    events.on('channels.closed', ({ room }) => room && this.renewAll(room));
    events.on('connection.changed', ({ status }) => status === 'online' && this.renewAll());
    events.on('rooms.changed', () => this.renewWaiting());
    events.on('session.began', () => this.clear());
    events.on('session.ended', () => this.clear());
  }

  private async request({ room, path, deep }: Watch, signal?: AbortSignal): Promise<void> {
    await this.client.channels.request(room, watchFolder, { path, deep }, { signal });
  }

  private async renew(watch: Watch): Promise<void> {
    watch.renewal?.abort();
    const { signal } = (watch.renewal = new AbortController());
    // The connection's return renews every watch, so only an absent agent is worth asking again.
    const shouldRetry = (error: unknown): boolean => hasCode(error, 'agent-offline', 'timeout', 'not-ready');
    try {
      await retry(() => this.request(watch, signal), { signal, shouldRetry });
      watch.renewal = undefined;
    } catch (error) {
      if (signal.aborted || isOutOfReach(error)) return;
      this.drop(`${watch.room}/${watch.path}`);
    }
    // Something may have changed while nobody was listening, if only the right to look.
    this.client.events.emit('drives.changed', { room: watch.room, path: watch.path });
  }

  private renewAll(room?: string): void {
    for (const watch of this.watches.values()) if (!room || watch.room === room) void this.renew(watch);
  }

  private renewWaiting(): void {
    for (const watch of this.watches.values()) if (watch.renewal) void this.renew(watch);
  }

  private drop(key: string): void {
    this.watches.get(key)?.renewal?.abort();
    this.watches.delete(key);
  }

  private clear(): void {
    for (const key of this.watches.keys()) this.drop(key);
  }
}
