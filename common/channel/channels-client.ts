import { retry } from '../async/retry.ts';
import type { PeerClient } from '../client/peer-client.ts';
import { randomId } from '../crypto/suite.ts';
import { encode, validate } from '../encoding/cbor.ts';
import type { Id } from '../encoding/schemas.ts';
import { type ErrorCode, fromPlainError, hasCode, NanoError } from '../errors.ts';
import type { Call, Notice } from '../rpc/call.ts';
import { Handlers } from '../rpc/handlers.ts';
import type { CallOptions } from '../rpc/rpc-peer.ts';
import { Budget } from './budget.ts';
import type { ClientChannel } from './client-channel.ts';
import {
  closeNotice,
  MAX_OPEN_REQUEST_BYTES,
  type Request,
  requestCost,
  type Response,
  sealedNotice,
} from './messages.ts';
import { OpenChannels } from './open-channels.ts';
import type { AdminOperation, RoomOperation } from './operation.ts';
import { unlessAborted } from './signals.ts';
import { adminTarget, roomTarget } from './targets.ts';

/** With the usual back-off, these span a few seconds: enough for a relay or an agent to restart. */
const REQUEST_ATTEMPTS = 6;

/** Callers act on these as facts about a drive, so they count only in the agent's sealed answer. */
const ABOUT_FILES: ErrorCode[] = [
  'not-found',
  'already-exists',
  'not-a-file',
  'not-a-folder',
  'not-empty',
  'unreadable',
  'invalid-name',
];

export type ChannelEvents = {
  /** Whatever the agent kept for this channel, such as a watch, is gone. The next request opens a new one. */
  'channels.closed': { agent: Id; room?: Id };
};

export interface RequestOptions extends CallOptions {
  /** Makes a mutation run once over several calls. Within one call it always does. */
  operationId?: Id;
}

export interface NoticeSource {
  agent: Id;
  /** Empty on the admin channel. */
  room: Id;
}

/** Encrypted requests to agents. Channels open on first use, and again after any restart. */
export class ChannelsClient {
  private readonly channels: OpenChannels;
  private readonly listeners = new Handlers<NoticeSource>();
  private readonly budget = new Budget(MAX_OPEN_REQUEST_BYTES);

  constructor(private readonly client: PeerClient) {
    const channels = (this.channels = new OpenChannels(client));
    client.events.on('session.began', () => channels.forgetAll());
    client.events.on('session.ended', () => channels.forgetAll());
    client.events.on('connection.changed', ({ status }) => status === 'online' || channels.closeAll());
    client.events.on('rooms.changed', ({ room }) => void this.closeIfDetached(room));
    client.connection.handlers.on(closeNotice, ({ channel: id }) => {
      const channel = channels.withId(id);
      if (channel) channels.close(channel);
    });
    client.connection.handlers.on(sealedNotice, async ({ channel: id, counter, sealed }) => {
      const channel = channels.withId(id);
      if (!channel) return;
      const { name, payload } = await channel.receive(counter, sealed);
      const { agent, room } = channel.target;
      await this.listeners.deliver(name, payload, { agent, room: room ?? '' });
    });
  }

  async request<Params, Result>(
    room: Id,
    operation: RoomOperation<Params, Result>,
    params: NoInfer<Params>,
    options: RequestOptions = {},
  ): Promise<Result> {
    return (await this.requestVia(room, operation, params, options)).result;
  }

  /** Also gives the channel that answered, for transfers that go on beside it and end with it. */
  requestVia<Params, Result>(
    room: Id,
    operation: RoomOperation<Params, Result>,
    params: NoInfer<Params>,
    options: RequestOptions = {},
  ): Promise<{ result: Result; channel: ClientChannel }> {
    const connect = (): Promise<ClientChannel> => this.channels.to(room, () => roomTarget(this.client, room));
    return this.send(connect, operation, { room, params }, options);
  }

  async admin<Params, Result>(
    agent: Id,
    operation: AdminOperation<Params, Result>,
    params: NoInfer<Params>,
    { passcode, ...options }: RequestOptions & { passcode?: string } = {},
  ): Promise<Result> {
    const connect = (): Promise<ClientChannel> =>
      this.channels.to(agent, () => adminTarget(this.client, agent));
    return (await this.send(connect, operation, { room: null, params, passcode }, options)).result;
  }

  /** Listens to what agents send unasked. Returns a function that stops listening. */
  on<Payload>(
    notice: Notice<Payload>,
    listener: (payload: Payload, from: NoticeSource) => unknown,
  ): () => void {
    return this.listeners.on(notice, listener);
  }

  private async send<Params, Result>(
    connect: () => Promise<ClientChannel>,
    operation: Call<Params, Result> & { mutates: boolean },
    fields: Omit<Request, 'name'>,
    { operationId, ...options }: RequestOptions,
  ): Promise<{ result: Result; channel: ClientChannel }> {
    const request = encode({
      ...fields,
      name: operation.name,
      operationId: operation.mutates ? (operationId ?? randomId()) : undefined,
    } satisfies Request);
    const { signal } = options;
    let wasSent = false;
    const attempt = async (): Promise<{ channel: ClientChannel; response: Response }> => {
      const channel = await unlessAborted(connect(), signal);
      wasSent = true;
      try {
        const send = (): Promise<Response> => channel.send(request, options);
        return { channel, response: await this.budget.run(requestCost(request.length), send, signal) };
      } catch (error) {
        if (needsNewChannel(error) || hasCode(error, 'forged')) this.channels.close(channel);
        throw error;
      }
    };
    // An agent that was offline from the start is reported at once. One lost on the way may be restarting.
    const shouldRetry = (error: unknown): boolean =>
      needsNewChannel(error) || (wasSent && hasCode(error, 'agent-offline', 'relay-offline'));
    const { channel, response } = await retry(attempt, {
      attempts: REQUEST_ATTEMPTS,
      shouldRetry,
      signal,
    }).catch((cause: unknown) => {
      if (fields.room === null || !hasCode(cause, ...ABOUT_FILES)) throw cause;
      throw new NanoError('unavailable', cause.message, { cause });
    });
    if (response.error) throw fromPlainError(response.error);
    return { channel, result: validate(operation.result, response.value, `the answer to ${operation.name}`) };
  }

  /** A relay could keep routing to an agent that the room has dropped. */
  private async closeIfDetached(room: Id): Promise<void> {
    const channel = this.channels.of(room);
    if (!channel) return;
    const target = await roomTarget(this.client, room).catch(() => undefined);
    if (target?.agent !== channel.target.agent) this.channels.close(channel);
  }
}

function needsNewChannel(error: unknown): boolean {
  return hasCode(error, 'unknown-channel', 'replayed');
}
