import { isTransient, retry } from '../../common/async/retry.ts';
import { hasCode, NanoError } from '../../common/errors.ts';
import { Author } from '../../common/rooms/author.ts';
import type { RoomStatus } from '../../common/rooms/messages.ts';
import { type Replica, rolledBack } from '../../common/rooms/replica.ts';
import type { Agent } from '../agent.ts';

/** Also catches a link that expired while the computer slept. */
const LONGEST_WAIT_MS = 60_000;
const SYNC_ATTEMPTS = 4;

/** A room that this agent keeps up with. While it serves the room, it also looks after its keys. */
export class FollowedRoom {
  readonly author: Author;
  /** Settles once the relay has been asked for news on this connection. Nothing is served before. */
  caughtUp: Promise<void> = Promise.resolve();
  private expiry?: NodeJS.Timeout;
  private tending?: Promise<void>;
  private closed = false;

  constructor(
    private readonly agent: Agent,
    readonly replica: Replica,
  ) {
    this.author = new Author(replica);
  }

  /** Why the room is not served here, if it is not. */
  get refusal(): NanoError | undefined {
    const { graph, room } = this.replica;
    const { drives, room_blocks } = this.agent.config.remote;
    if (!drives.some(({ rooms }) => rooms.includes(room))) return notServed();
    if (graph.isEmpty) return new NanoError('no-drive', 'This computer is not attached to the room.');
    const { state } = graph;
    if (state.deleted) return new NanoError('not-found', 'This room was deleted.');
    if (state.owner !== this.agent.owner.id)
      return new NanoError('no-drive', 'This room belongs to someone else.');
    if (state.agent?.id !== this.agent.identity.id) {
      const reason = state.agent
        ? 'Another computer is attached to the room.'
        : 'This computer was detached from the room.';
      return new NanoError('no-drive', reason);
    }
    if (!graph.knows(graph.damaged)) return rolledBack();
    if (graph.knows(room_blocks[room] ?? [])) return undefined;
    return new NanoError(
      'rolled-back',
      'The relay lacks changes to this room that room_blocks in remote.yml demands.',
    );
  }

  catchUp(): void {
    const shouldRetry = (error: unknown): boolean => !this.closed && hasCode(error, 'timeout', 'internal');
    const synced = retry(() => this.replica.sync(), { attempts: SYNC_ATTEMPTS, shouldRetry });
    this.caughtUp = synced.catch((error) => this.complain(error)).then(() => this.review());
  }

  async hear(status: RoomStatus): Promise<void> {
    await this.replica.hear(status).catch((error) => this.complain(error));
  }

  /** After any change: does what the keys and open invitations need, and waits for the next expiry. */
  review(): void {
    clearTimeout(this.expiry);
    if (this.closed || !this.agent.pairing.paired || this.refusal) return;
    const { replica } = this;
    const expiries = [...replica.state.links().values()].map(({ change }) => change.expires ?? Infinity);
    const next = Math.min(...expiries);
    this.expiry = setTimeout(
      () => (Date.now() >= next ? replica.host.changed(replica) : this.review()),
      Math.min(next - Date.now(), LONGEST_WAIT_MS),
    ).unref();
    if (this.agent.connection.state.status !== 'online') return;
    this.tending = this.author.tend().catch((error) => this.complain(error));
  }

  close(): void {
    this.closed = true;
    clearTimeout(this.expiry);
  }

  async settled(): Promise<void> {
    await Promise.all([this.caughtUp, this.tending]);
  }

  private complain(error: unknown): void {
    if (this.closed || isTransient(error) || hasCode(error, 'not-signed-in')) return;
    this.agent.log.error({ err: error, room: this.replica.room }, 'Could not bring a room up to date.');
  }
}

export function notServed(): NanoError {
  return new NanoError('no-drive', 'This computer has no drive for the room.');
}
