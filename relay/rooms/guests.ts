import { verify } from '../../common/crypto/signature.ts';
import type { Id } from '../../common/encoding/schemas.ts';
import { NanoError } from '../../common/errors.ts';
import { linkSignInCall, lookCall, type Visit, visitCall } from '../../common/links/messages.ts';
import { linkRefusal } from '../../common/links/refusals.ts';
import type { LinkEntry } from '../../common/rooms/graph/ledger.ts';
import type { RoomState } from '../../common/rooms/graph/room-state.ts';
import type { ParamsOf } from '../../common/rpc/call.ts';
import type { Peer } from '../peers/peer.ts';
import type { Relay } from '../relay.ts';
import { networkOf } from '../throttle/network.ts';
import type { Rooms } from './rooms.ts';
import type { StoredRoom } from './stored-room.ts';

const MAX_GUESTS_PER_LINK = 1000;
const LONGEST_TIMER_MS = 2 ** 31 - 1;

/** Signs in the holders of links, and sends them away when their link ends. */
export class Guests {
  private readonly visiting = new WeakMap<Peer, { room: Id; maker: string }>();

  constructor(
    private readonly relay: Relay,
    private readonly rooms: Rooms,
  ) {
    relay.server.calls.handle(lookCall, async ({ room, locator }) => {
      const { change, maker } = await this.locate(await rooms.shelf.get(room), locator);
      return { maker, scope: change.type === 'invitation' ? change.scope : undefined };
    });
    relay.peers.handlers.handle(linkSignInCall, (params, { peer }) => this.signIn(params, peer));
    relay.peers.handlers.handle(visitCall, async (_, { peer }) => {
      const { id } = peer.require('link');
      const { room = '', maker = '' } = this.visiting.get(peer) ?? {};
      return this.visit(await rooms.shelf.get(room), id, maker);
    });
  }

  /** After a change: ends the visits of links that no longer work, and tells the others. */
  review(room: StoredRoom, before?: RoomState): void {
    const links = (room.state ?? before)?.ledger.links.keys() ?? [];
    for (const id of links) {
      for (const peer of this.relay.peers.of(id)) {
        if (this.visiting.get(peer)?.room !== room.id) continue;
        const status = room.state?.linkStatus(id) ?? 'unknown';
        if (status !== 'open') peer.close(linkRefusal(status));
        else if (this.hasNewsFor(id, room, before)) this.rooms.tell(peer, room);
      }
    }
  }

  /** A guest of one folder is not even told when the members change. */
  private hasNewsFor(id: Id, { state }: StoredRoom, before?: RoomState): boolean {
    return !before || state?.isInsider({ kind: 'link', id }) || state?.agent?.node !== before.agent?.node;
  }

  private async locate(room: StoredRoom, locator: Id): Promise<LinkEntry & { link: Id; maker: string }> {
    const { state } = room;
    const found = [...(state?.ledger.links ?? [])].find(([, [entry]]) => entry?.change.locator === locator);
    const [id = '', [entry] = []] = found ?? [];
    if (!state || !entry || !(await this.relay.accounts.isActive(state.owner))) throw linkRefusal('unknown');
    const status = room.acceptanceOf(id) ? 'used' : state.linkStatus(id);
    if (status !== 'open') throw linkRefusal(status, entry.change.type);
    const maker = await this.relay.accounts.directory.get(entry.actor);
    if (!maker || maker.suspended) throw linkRefusal('revoked', entry.change.type);
    return { ...entry, link: id, maker: maker.username };
  }

  private async signIn(
    { room: id, locator, signature }: ParamsOf<typeof linkSignInCall>,
    peer: Peer,
  ): Promise<Visit> {
    const { link, change, maker } = await this.locate(await this.rooms.shelf.get(id), locator);
    if (change.type !== 'link') throw linkRefusal('unknown');
    const limit = {
      key: `link:${link}:${networkOf(peer.request.ip)}`,
      perHour: this.relay.config.rate_limits.failures_per_address,
      what: 'wrong passwords for this link',
    };
    const signed = { room: id, challenge: peer.challenge };
    const isRight = (): boolean => verify(change.bundle.signingKey, 'link/relay-sign-in', signed, signature);
    if (!(await this.relay.accounts.throttle.guess([limit], isRight))) {
      throw new NanoError('wrong-password', 'That is not this link’s password.');
    }
    if (this.relay.peers.of(link).length >= MAX_GUESTS_PER_LINK) {
      throw new NanoError(
        'limit-exceeded',
        `At most ${MAX_GUESTS_PER_LINK} guests can use one link at once.`,
      );
    }
    const visit = this.visit(await this.rooms.shelf.get(id), link, maker);
    this.relay.peers.signIn(peer, { kind: 'link', id: link });
    this.visiting.set(peer, { room: id, maker });
    if (change.expires !== undefined) closeAt(peer, change.expires);
    return visit;
  }

  private visit(room: StoredRoom, link: Id, maker: string): Visit {
    const { state } = room;
    const entry = state?.link(link);
    if (!state || !entry) throw linkRefusal(state?.linkStatus(link) ?? 'unknown');
    const attached = state.agent?.change;
    return {
      maker,
      scope: entry.change.scope,
      owner: state.ledger.ownerBundle,
      attached: attached && {
        agent: attached.agent,
        serial: attached.serial,
        certificate: attached.certificate,
      },
      agentOnline: this.rooms.isAgentOnline(room),
    };
  }
}

function closeAt(peer: Peer, expires: number): void {
  const left = expires - Date.now();
  if (left <= 0) return peer.close(linkRefusal('expired'));
  const timer = setTimeout(() => closeAt(peer, expires), Math.min(left, LONGEST_TIMER_MS));
  peer.closed.addEventListener('abort', () => clearTimeout(timer));
}
