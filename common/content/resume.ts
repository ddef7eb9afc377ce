import { backoffDelay, isTransient } from '../async/retry.ts';
import { sleep } from '../async/sleep.ts';
import { cancelled, hasCode } from '../errors.ts';
import { ticketExpired } from './messages.ts';

/** With the usual back-off, about half a minute. */
const OFFLINE_ATTEMPTS = 10;
/** For a transfer that keeps breaking although everyone is online. */
const BROKEN_ATTEMPTS = 4;

export interface ResumeOptions {
  signal?: AbortSignal;
  /** How often to try in a row while the relay or the agent cannot be reached. 1 gives up at once. */
  attempts?: number;
}

/** Decides whether an interrupted transfer goes on. Any progress renews its patience. */
export class Resumption {
  private offline = 0;
  private broken = 0;

  constructor(private readonly options: ResumeOptions) {}

  progressed(): void {
    this.offline = this.broken = 0;
  }

  /** Resolves when it is time to try again, or throws. */
  async after(error: unknown): Promise<void> {
    const { signal, attempts = OFFLINE_ATTEMPTS } = this.options;
    if (signal?.aborted) throw cancelled();
    // Only the agent's sealed answer to the next attempt can be trusted to say what is wrong.
    const isBroken = hasCode(error, 'expired', 'cancelled', 'corrupt', 'unknown-channel');
    if (isBroken && ++this.broken < BROKEN_ATTEMPTS) return;
    if (hasCode(error, 'cancelled')) throw ticketExpired(); // By a closed channel, and not by the user.
    if (!isTransient(error) || ++this.offline >= attempts) throw error;
    if (this.offline > 1) await sleep(backoffDelay(this.offline - 2), signal);
  }
}
