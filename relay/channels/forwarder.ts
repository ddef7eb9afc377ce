import { Budget } from '../../common/channel/budget.ts';
import { MAX_OPEN_REQUEST_BYTES, requestCost } from '../../common/channel/messages.ts';
import { NanoError } from '../../common/errors.ts';
import type { Peer } from '../peers/peer.ts';

const MAX_OPEN_BYTES_PER_CLIENT = 2 * MAX_OPEN_REQUEST_BYTES;
/** Well under what the relay lets pile up on a socket, so that no client can get an agent disconnected. */
const MAX_OPEN_BYTES_PER_AGENT = 12 * 1024 * 1024;
/** Messages up to this size never wait behind uploads. */
const SMALL_BYTES = 4096;

/** Bounds what the relay holds for clients while their agents are slow to answer. */
export class Forwarder {
  private readonly openByClient = new WeakMap<Peer, number>();
  private readonly budgets = new WeakMap<Peer, Budget>();

  pass<T>(
    { client, agent }: { client: Peer; agent: Peer },
    bytes: number,
    signal: AbortSignal,
    forward: () => Promise<T>,
  ): Promise<T> {
    return this.admit(client, bytes, () => this.send(agent, bytes, signal, forward));
  }

  /** Counts `bytes` against the client while `work` runs, or refuses. */
  async admit<T>(client: Peer, bytes: number, work: () => Promise<T>): Promise<T> {
    const cost = requestCost(bytes);
    try {
      if (this.count(client, cost) <= MAX_OPEN_BYTES_PER_CLIENT) return await work();
      const limit = `${MAX_OPEN_BYTES_PER_CLIENT / requestCost(0)} requests or ${MAX_OPEN_BYTES_PER_CLIENT} bytes`;
      throw new NanoError('limit-exceeded', `At most ${limit} may wait for an answer at once.`);
    } finally {
      this.count(client, -cost);
    }
  }

  /** Runs `forward` when the agent's socket has room for `bytes`. */
  send<T>(agent: Peer, bytes: number, signal: AbortSignal, forward: () => Promise<T>): Promise<T> {
    return bytes <= SMALL_BYTES ? forward() : this.budgetOf(agent).run(bytes, forward, signal);
  }

  private count(client: Peer, change: number): number {
    const open = (this.openByClient.get(client) ?? 0) + change;
    this.openByClient.set(client, open);
    return open;
  }

  private budgetOf(agent: Peer): Budget {
    const budget = this.budgets.get(agent) ?? new Budget(MAX_OPEN_BYTES_PER_AGENT);
    this.budgets.set(agent, budget);
    return budget;
  }
}
