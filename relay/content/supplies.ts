import type { Readable } from 'node:stream';
import { finished } from 'node:stream/promises';
import { free } from '../../common/bulk/free.ts';
import { LONG_RUN_CHUNKS, RUN_CHUNKS } from '../../common/content/layout.ts';
import { supplyCall, ticketExpired } from '../../common/content/messages.ts';
import { randomId } from '../../common/crypto/suite.ts';
import type { Id } from '../../common/encoding/schemas.ts';
import { NanoError } from '../../common/errors.ts';
import type { Peer } from '../peers/peer.ts';
import { Arrival } from './arrival.ts';
import type { ChunkCache } from './chunk-cache.ts';
import { chunkName, type Ticket } from './tickets.ts';

/** Generous, because a delivery may wait behind many others on a slow line. */
const DELIVERY_TIMEOUT_MS = 10 * 60_000;
/** Unanswered requests for chunks that one reader's socket may have caused. */
const MAX_DELIVERIES_PER_READER = 1024;

/** Gets chunks from agents: each once, however many readers wait for it. */
export class Supplies {
  /** Bytes received from agents since the start. */
  bytes = 0;
  private readonly arrivals = new Map<string, Arrival>();
  private readonly deliveries = new Map<Id, { agent: Peer; missing: Arrival[] }>();
  private readonly openByReader = new WeakMap<Peer, number>();
  /** Agents whose long run never came, as behind a proxy with a body limit. */
  private readonly limited = new WeakSet<Peer>();

  constructor(private readonly cache: ChunkCache) {}

  longestRun({ channel }: Ticket): number {
    return this.limited.has(channel.agent) ? RUN_CHUNKS : LONG_RUN_CHUNKS;
  }

  /** For each chunk of a run, its arrival, held for the caller, or nothing if the cache has it. */
  expect(ticket: Ticket, first: number, count: number): (Arrival | undefined)[] {
    const expected: (Arrival | undefined)[] = [];
    let missing: Arrival[] = [];
    for (let index = first; index < first + count; index++) {
      const name = chunkName(ticket, index);
      if (this.arrivals.has(name) || this.cache.has(name)) {
        void this.order(ticket, missing);
        missing = [];
      } else {
        const arrival = new Arrival(ticket, index);
        this.arrivals.set(name, arrival);
        missing.push(arrival);
      }
      expected.push(this.arrivals.get(name)?.hold());
    }
    void this.order(ticket, missing);
    return expected;
  }

  /** Reads the body of an agent's POST, and passes each record on as soon as it is whole. */
  async receive(agent: Peer, id: Id, body: Readable): Promise<void> {
    const delivery = this.deliveries.get(id);
    if (delivery?.agent !== agent) throw ticketExpired();
    this.deliveries.delete(id);
    // Iterating over the stream would join its pieces, which is one more copy of everything.
    body.on('data', (data: Uint8Array) => {
      this.bytes += data.length;
      for (let rest = data; rest.length > 0;) {
        const [arrival] = delivery.missing;
        if (!arrival) return void body.destroy();
        rest = arrival.fill(rest);
        if (!arrival.isWhole) continue;
        delivery.missing.shift();
        void this.keep(arrival);
      }
      free(data);
    });
    await finished(body).catch((cause: unknown) => {
      throw new NanoError('malformed', 'The delivery was cut short, or is longer than what was asked for.', {
        cause,
      });
    });
  }

  private async order(ticket: Ticket, missing: Arrival[]): Promise<void> {
    const first = missing[0]?.index;
    if (first === undefined) return;
    const { agent, client } = ticket.channel;
    const delivery = randomId();
    const open = (): number => this.openByReader.get(client) ?? 0;
    let failure: unknown;
    this.deliveries.set(delivery, { agent, missing });
    this.openByReader.set(client, open() + 1);
    try {
      if (open() > MAX_DELIVERIES_PER_READER) {
        throw new NanoError(
          'limit-exceeded',
          `At most ${MAX_DELIVERIES_PER_READER} parts may be awaited at once.`,
        );
      }
      const order = { ticket: ticket.id, delivery, first, count: missing.length };
      await agent.rpc.call(supplyCall, order, { timeoutMs: DELIVERY_TIMEOUT_MS });
    } catch (error) {
      failure = error;
    }
    this.openByReader.set(client, open() - 1);
    const neverBegan = this.deliveries.delete(delivery);
    if (neverBegan && missing.length > RUN_CHUNKS) return this.orderInShortRuns(ticket, missing);
    for (const arrival of missing.splice(0)) {
      this.arrivals.delete(chunkName(arrival.ticket, arrival.index));
      arrival.record.reject(failure ?? ticketExpired());
    }
  }

  private async orderInShortRuns(ticket: Ticket, missing: Arrival[]): Promise<void> {
    const runs: Arrival[][] = [];
    while (missing.length > 0) runs.push(missing.splice(0, RUN_CHUNKS));
    // Only a short run that gets through shows that the length was at fault.
    runs[0]?.[0]?.record.promise.then(
      () => this.limited.add(ticket.channel.agent),
      () => undefined,
    );
    await Promise.all(runs.map((run) => this.order(ticket, run)));
  }

  /** Until it is on disk, later readers get it from memory. */
  private async keep(arrival: Arrival): Promise<void> {
    const name = chunkName(arrival.ticket, arrival.index);
    if (arrival.ticket.cacheable) await this.cache.write(name, await arrival.record.promise);
    this.arrivals.delete(name);
    arrival.release();
  }
}
