import { normaliseEmail } from '../accounts/typed-text.ts';
import { isTransient } from '../async/retry.ts';
import type { PeerClient } from '../client/peer-client.ts';
import { httpCall } from '../connection/http-call.ts';
import { deriveIdentity } from '../crypto/identity.ts';
import type { Id } from '../encoding/schemas.ts';
import { NanoError } from '../errors.ts';
import { type Outcome, submit } from '../rooms/client/submit.ts';
import { signAcceptance } from '../rooms/graph/certificates.ts';
import type { Role } from '../rooms/roles.ts';
import type { RoomView } from '../rooms/room-view.ts';
import type { ResultOf } from '../rpc/call.ts';
import { GuestSession } from './guest-session.ts';
import { type RegistrationPass, signRegistrationPass } from './invitation-keys.ts';
import {
  type LinkOptions,
  type LinkView,
  listLinks,
  type MadeLink,
  makeInvitation,
  makeLink,
} from './making.ts';
import { acceptCall, lookCall } from './messages.ts';
import { linkRefusal } from './refusals.ts';
import { type InvitationScope, invitationScopeSchema, openScope } from './scope.ts';
import { locatorOf, parseToken, seedOf, type Token } from './token.ts';

export type LinkEvents = {
  'links.changed': { room: Id };
};

/** Links for guests, and one-time invitations. Wherever a method takes a token, its whole URL does too. */
export class LinksClient {
  readonly guest: GuestSession;

  constructor(private readonly client: PeerClient) {
    this.guest = new GuestSession(client);
  }

  create(room: Id, options: LinkOptions): Promise<MadeLink> {
    return makeLink(this.client, room, options);
  }

  createInvitation(room: Id, roles: Role[] = [], expires?: number): Promise<MadeLink> {
    return makeInvitation(this.client, room, roles, expires);
  }

  list(room: Id): Promise<LinkView[]> {
    return listLinks(this.client, room);
  }

  async revoke(room: Id, link: Id): Promise<Outcome> {
    return submit(this.client, await this.client.rooms.held.open(room), [{ type: 'revoke', link }]);
  }

  /** Makes this client the link's guest. Fails with `needs-password` unless this device was given it before. */
  async open(typed: string, password?: string): Promise<RoomView> {
    const token = parseLink(typed);
    if (password !== undefined && token.purpose === 'link-with-password')
      await this.guest.unlock(token, password);
    else if (!(await this.guest.resume(token))) {
      // Nobody should type a password only to hear that the link has ended.
      await this.look(token).catch((error) => isTransient(error) || Promise.reject(error));
      throw new NanoError('needs-password', 'This link needs a password.');
    }
    return this.client.rooms.get(token.room);
  }

  /** Takes up a guest's session without waiting for the relay. False if the link needs `open`. */
  async resume(typed: string): Promise<boolean> {
    try {
      return await this.guest.resume(parseLink(typed));
    } catch (error) {
      if (error instanceof NanoError) return false;
      throw error;
    }
  }

  /** Ends a guest's session, and wipes what this device kept of it. */
  async forget(): Promise<void> {
    if (this.guest.room) await this.client.end();
  }

  /** Needs no account. */
  async readInvitation(typed: string): Promise<InvitationScope & { room: Id }> {
    const token = parseInvitation(typed);
    const { scope, maker } = await this.look(token);
    if (!scope) throw linkRefusal('unknown', 'invitation');
    return {
      ...openScope(invitationScopeSchema, await seedOf(token), token.room, { scope, maker }),
      room: token.room,
    };
  }

  /** The invitation's room if the account is in it, whether or not the invitation is still open. */
  async joinedRoomOf(typed: string): Promise<Id | undefined> {
    const { room } = parseInvitation(typed);
    return (await this.client.rooms.list()).find(({ id }) => id === room)?.id;
  }

  /** The room is there once its owner's device or its computer has entered the grant: see `rooms.changed`. */
  async acceptInvitation(typed: string): Promise<Id> {
    const { connection, rooms } = this.client;
    const { room, name, from } = await this.readInvitation(typed);
    const invitation = deriveIdentity(await seedOf(parseInvitation(typed)));
    const signature = signAcceptance(invitation, room, (await this.client.identity()).bundle);
    await connection.call(acceptCall, { room, invitation: invitation.id, signature });
    const heads = (await rooms.held.pins.all())[room]?.heads ?? [room];
    await rooms.held.pins.set(room, { heads, awaited: { name, from } });
    const held = await rooms.held.load(room);
    await held.replica.sync();
    await rooms.held.tend(held);
    this.client.events.emit('rooms.changed', { room });
    return room;
  }

  /** Lets the holder of an invitation register where the operator asks for one. */
  async registrationPass(typed: string, email: string): Promise<RegistrationPass> {
    const token = parseInvitation(typed);
    return signRegistrationPass(deriveIdentity(await seedOf(token)), token.room, normaliseEmail(email));
  }

  private look(token: Token): Promise<ResultOf<typeof lookCall>> {
    return httpCall(this.client.platform.transport, lookCall, {
      room: token.room,
      locator: locatorOf(token),
    });
  }
}

function parseLink(typed: string): Token {
  const token = parseToken(typed);
  if (token.purpose === 'invitation')
    throw new NanoError('invalid-input', 'This is an invitation to join a room, not a link to files.');
  return token;
}

function parseInvitation(typed: string): Token {
  const token = parseToken(typed);
  if (token.purpose !== 'invitation')
    throw new NanoError('invalid-input', 'This is a link to files, not an invitation to join a room.');
  return token;
}
