import {
  type Request,
  type Route,
  type SealedRequest,
  unknownChannel,
} from '../../common/channel/messages.ts';
import type { AdminOperation, RoomOperation } from '../../common/channel/operation.ts';
import { whileAll } from '../../common/channel/signals.ts';
import type { Principal } from '../../common/crypto/identity.ts';
import type { Id } from '../../common/encoding/schemas.ts';
import { NanoError, toPlainError } from '../../common/errors.ts';
import type { Grant, Right } from '../../common/rooms/grant.ts';
import type { Agent } from '../agent.ts';
import type { AgentChannel } from './agent-channel.ts';
import type { ChannelTable } from './channel-table.ts';
import { OperationLog } from './operation-log.ts';
import { type AdminRequest, Operations, type RoomRequest } from './operations.ts';

const REFUSALS: Record<Right, string> = {
  read: 'You may not see the files here.',
  upload: 'You may not add files here.',
  write: 'You may not change the files here.',
  member: 'Only members of the room may do this.',
};

/** Takes each request through the checks of docs/protocol/channel.md, in their order, and logs it. */
export class Pipeline {
  readonly roomOperations = new Operations<RoomOperation<unknown, unknown>, RoomRequest>();
  readonly adminOperations = new Operations<AdminOperation<unknown, unknown>, AdminRequest>();
  readonly operationLog: OperationLog;

  constructor(
    private readonly agent: Agent,
    private readonly channels: ChannelTable,
  ) {
    this.operationLog = new OperationLog(agent.store, agent.report);
  }

  /** Refusals up to decryption go back in the clear. All later ones are sealed, since they may name files. */
  async serve(message: SealedRequest & Route, signal: AbortSignal): Promise<Uint8Array> {
    const channel = this.channels.get(message.channel);
    let request: Request | undefined;
    let outcome = 'ok';
    try {
      if (!channel) throw unknownChannel();
      this.checkRoute(channel, message);
      request = await channel.open(message);
      const value = await this.dispatch(channel, request, signal);
      return await channel.respond(message, { value });
    } catch (failure) {
      if (!(failure instanceof NanoError)) this.agent.report(failure);
      const error = toPlainError(failure);
      outcome = error.code;
      // After a cut the client shakes hands again, and so learns why.
      if (channel?.closed.aborted && error.code === 'cancelled') throw unknownChannel();
      if (!channel || !request) throw failure;
      return await channel.respond(message, { error });
    } finally {
      this.agent.accessLog.write({
        principal: channel?.principal ?? message.sender,
        room: (channel ?? message).room ?? undefined,
        operation: request?.name ?? 'channel.request',
        path: pathIn(request?.params),
        outcome,
      });
    }
  }

  /** Local policy, then the graph as it stands now. */
  async authorize(room: Id, principal: Principal, needs?: Right): Promise<Grant> {
    this.agent.policy.checkPrincipal(principal);
    const grant = await this.agent.rooms.authorize(room, principal);
    if (needs && !grant.rights.includes(needs)) throw new NanoError('not-permitted', REFUSALS[needs]);
    return grant;
  }

  private checkRoute({ room, principal }: AgentChannel, route: Route): void {
    if (route.room !== room || route.sender.id !== principal.id || route.sender.kind !== principal.kind) {
      throw misrouted();
    }
    this.agent.policy.checkPrincipal(principal);
  }

  private async dispatch(channel: AgentChannel, request: Request, cancel: AbortSignal): Promise<unknown> {
    const { room, principal } = channel;
    const { name, params, operationId, passcode } = request;
    if (request.room !== room) throw misrouted();
    const { signal, release } = whileAll(cancel, channel.closed);
    const common = { signal, operationId, channel };
    try {
      if (room === null) {
        const { operation, run } = this.adminOperations.find(name);
        await this.agent.policy.checkAdmin(operation, passcode);
        return await this.once(channel, operation, operationId, (interrupted) =>
          run(params, { ...common, interrupted }),
        );
      }
      const { operation, run } = this.roomOperations.find(name);
      const grant = await this.authorize(room, principal, operation.needs);
      channel.grant ??= grant;
      return await this.once(channel, operation, operationId, (interrupted) =>
        run(params, { ...common, room, principal, grant, interrupted }),
      );
    } finally {
      release();
    }
  }

  private async once(
    channel: AgentChannel,
    operation: RoomOperation<unknown, unknown> | AdminOperation<unknown, unknown>,
    operationId: Id | undefined,
    run: (interrupted: boolean) => Promise<unknown>,
  ): Promise<unknown> {
    if (!operation.mutates) {
      const value = await run(false);
      if (channel.closed.aborted) throw new NanoError('cancelled', 'The channel closed meanwhile.');
      return value;
    }
    if (!operationId) throw new NanoError('malformed', 'A change needs an operation id.');
    return this.operationLog.once(
      `${channel.principal.id}/${channel.room ?? ''}/${operationId}`,
      operation,
      run,
    );
  }
}

export function misrouted(): NanoError {
  return new NanoError(
    'forged',
    'The relay passed this request on to the wrong place, or under the wrong name.',
  );
}

function pathIn(params: unknown): string | undefined {
  const { path } = (params ?? {}) as { path?: unknown };
  return typeof path === 'string' ? path : undefined;
}
