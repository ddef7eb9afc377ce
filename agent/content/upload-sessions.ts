import { KeyedQueue } from '../../common/async/keyed-queue.ts';
import { ticketExpired } from '../../common/content/messages.ts';
import type { Id } from '../../common/encoding/schemas.ts';
import { NanoError } from '../../common/errors.ts';
import type { UploadSession } from './upload-session.ts';

/** Each holds a file open. */
const MAX_SESSIONS = 512;
const MAX_SESSIONS_PER_PRINCIPAL = 128;
const IDLE_MS = 120_000;

/** The uploads that are taking chunks now. One that is idle, or has lost its channel, is suspended. */
export class UploadSessions {
  /** Whatever opens, closes or deletes an upload's file runs here, under the upload's id. */
  readonly queue = new KeyedQueue();
  private readonly byId = new Map<Id, { session: UploadSession; unwatch(): void }>();
  private readonly byTicket = new Map<Id, UploadSession>();
  private readonly suspending = new Set<Promise<void>>();

  constructor(private readonly report: (error: unknown) => void) {}

  has(id: Id): boolean {
    return this.byId.has(id);
  }

  withTicket(ticket: Id): UploadSession {
    const session = this.byTicket.get(ticket);
    if (session) return session;
    throw ticketExpired();
  }

  checkRoomFor(principal: Id): void {
    const own = [...this.byTicket.values()].filter(({ setup }) => setup.request.principal.id === principal);
    if (own.length < MAX_SESSIONS_PER_PRINCIPAL && this.byId.size < MAX_SESSIONS) return;
    const limits = `${MAX_SESSIONS_PER_PRINCIPAL} uploads at once from one person or link, and ${MAX_SESSIONS} in all`;
    throw new NanoError('limit-exceeded', `That computer takes at most ${limits}.`);
  }

  add(session: UploadSession): void {
    const { closed } = session.setup.request.channel;
    const suspend = (): void => this.suspendLater(session);
    const idle = setInterval(() => Date.now() - session.lastUsed >= IDLE_MS && suspend(), IDLE_MS / 4);
    const unwatch = (): void => {
      clearInterval(idle);
      closed.removeEventListener('abort', suspend);
    };
    closed.addEventListener('abort', suspend);
    this.byId.set(session.setup.id, { session, unwatch });
    this.byTicket.set(session.terms.ticket, session);
    if (closed.aborted) suspend();
  }

  /** Hands the session, and the duty to close its file, to the caller. */
  take(id: Id): UploadSession | undefined {
    const held = this.byId.get(id);
    if (!held) return undefined;
    held.unwatch();
    this.byId.delete(id);
    this.byTicket.delete(held.session.terms.ticket);
    return held.session;
  }

  async stop(): Promise<void> {
    for (const session of this.byTicket.values()) this.suspendLater(session);
    await Promise.all(this.suspending);
  }

  private suspendLater(session: UploadSession): void {
    const { id } = session.setup;
    const suspending = this.queue
      .run(id, async () => (this.byId.get(id)?.session === session ? this.take(id)?.suspend() : undefined))
      .catch(this.report)
      .finally(() => this.suspending.delete(suspending));
    this.suspending.add(suspending);
  }
}
