import type { AdminOperation, RoomOperation } from '../../common/channel/operation.ts';
import type { Principal } from '../../common/crypto/identity.ts';
import { validate } from '../../common/encoding/cbor.ts';
import type { Id } from '../../common/encoding/schemas.ts';
import { NanoError } from '../../common/errors.ts';
import type { Grant } from '../../common/rooms/grant.ts';
import type { AgentChannel } from './agent-channel.ts';

export interface AdminRequest {
  /** Fires when the caller cancels, disconnects or loses access. */
  signal: AbortSignal;
  /** Set for a remote mutation. */
  operationId?: Id;
  /** A restartable mutation began under this id before a crash, and may have taken effect. */
  interrupted: boolean;
  /** Absent for a request from the local socket. */
  channel?: Pick<AgentChannel, 'id' | 'notify' | 'closed'>;
}

/** A request that has passed the whole pipeline. */
export interface RoomRequest extends Required<Pick<AdminRequest, 'channel'>>, Omit<AdminRequest, 'channel'> {
  room: Id;
  principal: Principal;
  grant: Grant;
}

export type Handler<Params, Result, Request> = (
  params: Params,
  request: Request,
) => NoInfer<Result> | Promise<NoInfer<Result>>;

type AnyOperation = RoomOperation<unknown, unknown> | AdminOperation<unknown, unknown>;

/** The operations of one kind of channel, by name. */
export class Operations<Operation extends AnyOperation, Request> {
  private readonly byName = new Map<
    string,
    { operation: Operation; run(params: unknown, request: Request): Promise<unknown> }
  >();

  add<Params, Result>(
    operation: Operation & { params: RoomOperation<Params, Result>['params'] },
    handler: Handler<Params, Result, Request>,
  ): void {
    if (this.byName.has(operation.name)) throw new Error(`${operation.name} has a handler already`);
    const run = async (params: unknown, request: Request): Promise<unknown> =>
      handler(validate<Params>(operation.params, params, operation.name), request);
    this.byName.set(operation.name, { operation, run });
  }

  find(name: string): { operation: Operation; run(params: unknown, request: Request): Promise<unknown> } {
    const found = this.byName.get(name);
    if (found) return found;
    throw new NanoError('unsupported', `That computer does not know "${name}". It may run an older Nano.`);
  }
}
