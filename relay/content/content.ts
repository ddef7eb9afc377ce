import path from 'node:path';
import type { RouterContext } from '@koa/router';
import * as z from 'zod';
import type { Service } from '../../common/async/service.ts';
import { free } from '../../common/bulk/free.ts';
import { chunkCount, MAX_RUN_BYTES } from '../../common/content/layout.ts';
import {
  CHUNKS_PATH,
  DELIVERIES_PATH,
  MAX_SPAN_CHUNKS,
  receiveCall,
  ticketExpired,
  ticketNotice,
  UPLOADS_PATH,
} from '../../common/content/messages.ts';
import { validate } from '../../common/encoding/cbor.ts';
import { idSchema } from '../../common/encoding/schemas.ts';
import { NanoError } from '../../common/errors.ts';
import type { Relay } from '../relay.ts';
import { readBody } from '../server/http-calls.ts';
import { ChunkCache } from './chunk-cache.ts';
import { ChunkResponses } from './chunk-responses.ts';
import { Supplies } from './supplies.ts';
import { Tickets } from './tickets.ts';

const numberSchema = z
  .string()
  .regex(/^\d{1,15}$/, 'not a number')
  .transform(Number);
const spanSchema = z.object({
  ticket: idSchema,
  first: numberSchema,
  count: numberSchema.pipe(z.int().min(1).max(MAX_SPAN_CHUNKS)),
});
const uploadSchema = z.object({ channel: idSchema, ticket: idSchema, first: numberSchema });

/** Carries sealed chunks between agents and clients over HTTP, and caches those that agents allow. */
export class Content implements Service {
  readonly cache: ChunkCache;
  private readonly tickets = new Tickets();
  private readonly supplies: Supplies;
  private readonly responses: ChunkResponses;

  constructor(private readonly relay: Relay) {
    const { config, peers, server, log } = relay;
    this.cache = new ChunkCache(path.join(config.dataDir, 'cache'), config.cache_size_mb * 2 ** 20, log);
    this.supplies = new Supplies(this.cache);
    this.responses = new ChunkResponses(this.cache, this.supplies);
    peers.handlers.on(ticketNotice, (grant, { peer }) => {
      const channel = relay.channels.find(grant.channel, 'agent', peer);
      if (channel) this.tickets.add(channel, grant);
    });
    server.router.get(`/${CHUNKS_PATH}/:ticket/:first/:count`, (ctx) => this.sendChunks(ctx));
    server.router.post(`/${DELIVERIES_PATH}/:delivery`, (ctx) => this.takeDelivery(ctx));
    server.router.post(`/${UPLOADS_PATH}/:channel/:ticket/:first`, (ctx) => this.passUpload(ctx));
  }

  /** In bytes. All but `cached` count from the relay's start. */
  get statistics(): { cached: number; fromAgents: number; toReaders: number; fromCache: number } {
    const { bytes, fromCache } = this.responses.sent;
    return { cached: this.cache.bytes, fromAgents: this.supplies.bytes, toReaders: bytes, fromCache };
  }

  start(): Promise<void> {
    return this.cache.load();
  }

  stop(): Promise<void> {
    return this.cache.settle();
  }

  private async sendChunks(ctx: RouterContext): Promise<void> {
    const reader = this.relay.peers.behind(ctx);
    const { ticket: id, first, count } = validate(spanSchema, ctx.params, 'the address');
    const ticket = this.tickets.find(reader, id);
    if (first + count > chunkCount(ticket.size))
      throw new NanoError('malformed', 'The file has no such chunks.');
    await this.responses.send(ticket, first, count, ctx.res);
    ctx.respond = false;
  }

  private async takeDelivery(ctx: RouterContext): Promise<void> {
    await this.supplies.receive(this.relay.peers.behind(ctx), ctx.params.delivery ?? '', ctx.req);
    ctx.status = 204;
  }

  /** Answers once the agent has, so that an uploader goes no faster than the agent's disk. */
  private async passUpload(ctx: RouterContext): Promise<void> {
    const { peers, channels } = this.relay;
    const uploader = peers.behind(ctx);
    const { channel: id, ticket, first } = validate(uploadSchema, ctx.params, 'the address');
    const channel = channels.find(id, 'client', uploader);
    if (!channel) throw ticketExpired();
    const { signal } = channel.lifetime;
    await channels.forwarder.admit(uploader, MAX_RUN_BYTES, async () => {
      const sealed = await readBody(ctx, MAX_RUN_BYTES);
      await channels.forwarder.send(channel.agent, sealed.length, signal, () =>
        channel.agent.rpc.call(receiveCall, { ticket, first, sealed }, { signal }),
      );
      free(sealed);
    });
    ctx.status = 204;
  }
}
