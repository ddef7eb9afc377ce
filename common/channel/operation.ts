import type * as z from 'zod';
import type { Right } from '../rooms/grant.ts';
import type { Call } from '../rpc/call.ts';

/** A call from a client to an agent, inside a room's channel. */
export interface RoomOperation<Params, Result> extends Call<Params, Result> {
  needs: Right;
  /** A mutation carries an operation id, and runs once however often it is sent. */
  mutates: boolean;
  /** Whether a mutation that a crash interrupted may run again. Its handler then sees `request.interrupted`. */
  restartable?: boolean;
}

/** A call from an agent's owner, inside the admin channel or through the agent's local socket. */
export interface AdminOperation<Params, Result> extends Call<Params, Result> {
  /** `owner` is enough for what only shows status or restricts. `admin` also passes `remote_admin_policy`. */
  needs: 'owner' | 'admin';
  mutates: boolean;
  restartable?: boolean;
}

interface Definition<Params, Result, Need> {
  needs: Need;
  mutates?: boolean;
  restartable?: boolean;
  params: z.ZodType<Params>;
  result: z.ZodType<Result>;
}

export function defineRoomOperation<Params, Result>(
  name: string,
  definition: Definition<Params, Result, Right>,
): RoomOperation<Params, Result> {
  return { name, mutates: false, ...definition };
}

export function defineAdminOperation<Params, Result>(
  name: string,
  definition: Definition<Params, Result, 'owner' | 'admin'>,
): AdminOperation<Params, Result> {
  return { name, mutates: false, ...definition };
}
