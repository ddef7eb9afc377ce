import type { Readable } from 'node:stream';
import { finished } from 'node:stream/promises';
import { recordBytes } from '../../common/content/layout.ts';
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

  constructor(private readonly cache: ChunkCache) {}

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
    let pieces: Uint8Array[] = [];
    let filled = 0;
    // Iterating over the stream would join its pieces, which is a copy of everything.
    body.on('data', (data: Uint8Array) => {
      this.bytes += data.length;
      for (let rest = data; rest.length > 0;) {
        const [arrival] = delivery.missing;
        if (!arrival) return void body.destroy();
        const length = recordBytes(arrival.ticket.size, arrival.index);
        const piece = rest.subarray(0, length - filled);
        rest = rest.subarray(piece.length);
        pieces.push(piece);
        if ((filled += piece.length) < length) return;
        delivery.missing.shift();
        void this.arrive(arrival, pieces);
        [pieces, filled] = [[], 0];
      }
    });
    await finished(body).catch((cause: unknown) => {
      throw new NanoError('malformed', 'The delivery was cut short, or is longer than what was asked for.', {
        cause,
      });
    });
  }

  private async order({ id: ticket, channel }: Ticket, missing: Arrival[]): Promise<void> {
    const first = missing[0]?.index;
    if (first === undefined) return;
    const { agent, client } = channel;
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
      const order = { ticket, delivery, first, count: missing.length };
      await agent.rpc.call(supplyCall, order, { timeoutMs: DELIVERY_TIMEOUT_MS });
    } catch (error) {
      failure = error;
    }
    this.openByReader.set(client, open() - 1);
    this.deliveries.delete(delivery);
    for (const arrival of missing.splice(0)) {
      this.arrivals.delete(chunkName(arrival.ticket, arrival.index));
      arrival.record.reject(failure ?? ticketExpired());
    }
  }

  /** Until it is on disk, later readers get it from memory. */
  private async arrive(arrival: Arrival, pieces: Uint8Array[]): Promise<void> {
    const name = chunkName(arrival.ticket, arrival.index);
    arrival.record.resolve(pieces);
    if (arrival.ticket.cacheable) await this.cache.write(name, pieces);
    this.arrivals.delete(name);
    arrival.release(pieces);
  }
}
