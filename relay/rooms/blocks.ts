import { setImmediate } from 'node:timers/promises';
import type { Principal } from '../../common/crypto/identity.ts';
import type { Id } from '../../common/encoding/schemas.ts';
import { NanoError } from '../../common/errors.ts';
import { changesOf, readBlock } from '../../common/rooms/graph/block.ts';
import { cutsAccess, type Change } from '../../common/rooms/graph/changes.ts';
import { includes } from '../../common/rooms/graph/history.ts';
import { firstPage } from '../../common/rooms/graph/stored-graph.ts';
import { MAX_ROOMS_PER_OWNER } from '../../common/rooms/limits.ts';
import { fetchCall, listCall, pushCall, type RoomStatus } from '../../common/rooms/messages.ts';
import type { ParamsOf, ResultOf } from '../../common/rpc/call.ts';
import type { Peer } from '../peers/peer.ts';
import type { Relay } from '../relay.ts';
import { RateWindow } from '../server/rate-window.ts';
import { SHARES } from '../storage/quota.ts';
import type { Rooms } from './rooms.ts';
import type { StoredRoom } from './stored-room.ts';

/** A push counts once, and once more for each `PUSH_UNIT_BYTES`. */
const MAX_PUSH_UNITS_PER_MINUTE = 4000;
const PUSH_UNIT_BYTES = 4096;
/** Checking signatures takes a while, so other peers get a turn after this many. */
const BLOCKS_PER_TURN = 32;

/** Hands out and takes in blocks. */
export class Blocks {
  private readonly rate = new RateWindow(MAX_PUSH_UNITS_PER_MINUTE, 'changes to rooms');

  constructor(
    private readonly relay: Relay,
    private readonly rooms: Rooms,
  ) {
    const { handlers } = relay.peers;
    handlers.handle(listCall, async (_, { peer }) => ({ rooms: await this.list(peer.require('account')) }));
    handlers.handle(fetchCall, (params, { peer }) => this.fetch(params, peer.require()));
    handlers.handle(pushCall, (params, { peer }) => this.push(params, peer));
  }

  private async list(account: Principal): Promise<RoomStatus[]> {
    const { shelf } = this.rooms;
    const statuses: RoomStatus[] = [];
    for (const { room: id } of await shelf.seatsOf(account.id)) {
      await shelf.change(id, async (room) => {
        if (room.state?.isMember(account.id)) statuses.push(this.rooms.statusOf(room, account));
        else await shelf.tables.seats.delete(`${account.id}/${id}`);
      });
    }
    return statuses;
  }

  private async fetch(
    { room: id, have }: ParamsOf<typeof fetchCall>,
    reader: Principal,
  ): Promise<ResultOf<typeof fetchCall>> {
    const room = await this.rooms.shelf.get(id);
    const status = this.rooms.statusOf(room, reader);
    const { history } = room.graph;
    const readable = history.clockOf(status.heads);
    const missing =
      status.heads.length === 0 ? [] : history.since(have).filter((node) => includes(readable, node));
    const blocks = firstPage(missing);
    return { status, blocks, more: blocks.length < missing.length };
  }

  private push({ room: id, blocks, expected }: ParamsOf<typeof pushCall>, peer: Peer): Promise<RoomStatus> {
    const pusher = peer.require();
    const bytes = blocks.reduce((sum, { body }) => sum + body.length, 0);
    for (let counted = 0; counted <= bytes; counted += PUSH_UNIT_BYTES) this.rate.take(pusher.id);
    return this.rooms.shelf.change(id, async (room) => {
      const { graph, state: before, storedBytes } = room;
      const { heads } = graph;
      if (!graph.isEmpty && !before) throw new NanoError('not-found', 'This room was deleted.');
      if (expected && expected.join() !== heads.join()) {
        throw new NanoError('conflict', 'Someone else changed the room at the same moment. Try again.');
      }
      for (let start = 0; start < blocks.length; start += BLOCKS_PER_TURN) {
        if (start > 0) await setImmediate();
        await graph.add(blocks.slice(start, start + BLOCKS_PER_TURN).map(readBlock));
      }
      if (graph.heads === heads) return this.rooms.statusOf(room, pusher);

      if (!before) await this.checkNewRoom(graph.state.owner);
      // Those who are out could still sign blocks on old parents, to no end but to fill the graph.
      else if (!before.isInsider(pusher) && !graph.state.isInsider(pusher)) {
        throw new NanoError('not-permitted', 'You are not in this room.');
      }
      await this.save(room, { heads, storedBytes }, pusher.id);
      this.rooms.announce(room, before, peer);
      await this.settle(room);
      return this.rooms.statusOf(room, pusher);
    });
  }

  /** Blocks count against the room's owner, whoever made them. */
  private save(room: StoredRoom, before: { heads: Id[]; storedBytes: number }, asker: Id): Promise<void> {
    const { history, state } = room.graph;
    const restricts =
      before.heads.length > 0 && history.since(before.heads).flatMap(changesOf).some(isRestriction);
    const restricting = asker === state.owner ? SHARES.restrictingAsOwner : SHARES.restricting;
    const bytes = new Map([[state.owner, room.storedBytes - before.storedBytes]]);
    return this.relay.quota.charge(
      { place: `blocks/${room.id}`, bytes, share: restricts ? restricting : SHARES.adding, asker },
      (usage) => room.save(usage),
    );
  }

  private async settle(room: StoredRoom): Promise<void> {
    this.rooms.events.emit('changed', { room: room.id });
    if (room.state) return;
    await room.graph.compact();
    await this.rooms.shelf.tables.clear(room.id);
    await this.rooms.shelf.tables.seats.delete(`${room.graph.state.owner}/${room.id}`);
    this.rooms.events.emit('deleted', { room: room.id });
  }

  private async checkNewRoom(owner: Id): Promise<void> {
    if (!(await this.relay.accounts.isActive(owner))) {
      throw new NanoError('not-found', 'This room’s owner no longer has an account here.');
    }
    const seats = await this.rooms.shelf.seatsOf(owner);
    if (seats.filter(({ owned }) => owned).length >= MAX_ROOMS_PER_OWNER) {
      throw new NanoError('limit-exceeded', `One person can own at most ${MAX_ROOMS_PER_OWNER} rooms.`);
    }
  }
}

function isRestriction(change: Change): boolean {
  return cutsAccess(change) || ['leave', 'delete', 'epoch'].includes(change.type);
}
