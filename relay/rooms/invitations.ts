import { idOf, type Principal } from '../../common/crypto/identity.ts';
import type { Id } from '../../common/encoding/schemas.ts';

import { isPassOf, type RegistrationPass } from '../../common/links/invitation-keys.ts';
import { acceptCall } from '../../common/links/messages.ts';
import { linkRefusal } from '../../common/links/refusals.ts';
import { freePlaces, roomIsFull } from '../../common/rooms/author.ts';
import { isAccepted } from '../../common/rooms/graph/certificates.ts';
import { hasPowerFor } from '../../common/rooms/graph/powers.ts';
import { noSuchRoom } from '../../common/rooms/graph/room-graph.ts';
import { joinCall, type RoomStatus, rosterCall } from '../../common/rooms/messages.ts';
import type { ParamsOf } from '../../common/rpc/call.ts';
import type { Relay } from '../relay.ts';
import type { Rooms } from './rooms.ts';

/** Records who has answered an invitation. The grant itself is a block. */
export class Invitations {
  constructor(
    private readonly relay: Relay,
    private readonly rooms: Rooms,
  ) {
    const { handlers } = relay.peers;
    handlers.handle(joinCall, ({ room }, { peer }) => this.join(room, peer.require('account')));
    handlers.handle(acceptCall, async (params, { peer }) => {
      await this.accept(params, peer.require('account'));
      return {};
    });
    handlers.handle(rosterCall, async ({ room: id }, { peer }) => {
      const room = await rooms.shelf.get(id);
      const { state } = room;
      if (!state?.isInsider(peer.require())) throw noSuchRoom();
      return {
        invited: [...room.invited].filter((account) => state.isMember(account)),
        acceptances: room.waiting,
      };
    });
  }

  async admitsRegistration(pass: RegistrationPass, email: string): Promise<boolean> {
    const room = await this.rooms.shelf.get(pass.room);
    const change = room.state?.link(pass.invitation)?.change;
    return (
      change?.type === 'invitation' &&
      !room.acceptanceOf(pass.invitation) &&
      isPassOf(change.bundle, pass, email)
    );
  }

  private join(id: Id, account: Principal): Promise<RoomStatus> {
    return this.rooms.shelf.change(id, async (room) => {
      const { state } = room;
      const grant = state?.membershipOf(account.id);
      if (!state || !grant) throw noSuchRoom();
      if (room.invited.has(account.id)) {
        if (!hasPowerFor(state.rankOf(grant.actor), grant.change)) throw linkRefusal('revoked', 'invitation');
        await room.join(account.id);
        this.rooms.announce(room, state);
        this.rooms.events.emit('changed', { room: id });
      }
      return this.rooms.statusOf(room, account);
    });
  }

  private async accept(
    { room: id, invitation, signature }: ParamsOf<typeof acceptCall>,
    account: Principal,
  ): Promise<void> {
    const member = await this.relay.accounts.bundleOf(account.id);
    await this.rooms.shelf.change(id, async (room) => {
      const { state } = room;
      const earlier = room.acceptanceOf(invitation);
      if (state?.isMember(account.id) || (earlier && idOf(earlier.member) === account.id)) return;
      const change = state?.link(invitation)?.change;
      if (earlier || change?.type !== 'invitation') {
        throw linkRefusal(earlier ? 'used' : (state?.linkStatus(invitation) ?? 'unknown'), 'invitation');
      }
      if (!member || !(await isAccepted(change.bundle, id, member, signature)))
        throw linkRefusal('unknown', 'invitation');
      if (state && room.waiting.length >= freePlaces(state)) throw roomIsFull();
      await room.accept({ invitation, member, signature });
      this.rooms.announce(room, state);
    });
  }
}
