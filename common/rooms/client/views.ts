import * as z from 'zod';
import { isTransient } from '../../async/retry.ts';
import { sleep } from '../../async/sleep.ts';
import type { PeerClient } from '../../client/peer-client.ts';
import { equalBytes } from '../../encoding/bytes.ts';
import { encode } from '../../encoding/cbor.ts';
import type { Id } from '../../encoding/schemas.ts';
import { hasCode, toPlainError } from '../../errors.ts';
import { Table } from '../../store/table.ts';
import { readProfile } from '../keys/profile.ts';
import { abilitiesOf, guestAbilities, type RoomView } from '../room-view.ts';
import type { HeldRoom } from './held-rooms.ts';

const CONNECTING_GRACE_MS = 3000;

// Only this device writes these, and it makes them anew whenever it is online.
const cachedViewSchema = z.custom<RoomView>((value) => typeof value === 'object');

/** Turns graphs into what pages show, and keeps the last of it for use offline, when there are no keys. */
export class RoomViews {
  private readonly cache: Table<RoomView>;

  constructor(private readonly client: PeerClient) {
    this.cache = new Table(client.cache, 'rooms.views', cachedViewSchema);
  }

  async list(): Promise<RoomView[]> {
    const { guest } = this.client.links;
    if (guest.room) return [await this.get(guest.room)];
    try {
      if (await this.isSlowToConnect()) {
        const saved = await this.cached();
        if (saved.length > 0) return saved;
      }
      const { joined } = await this.client.rooms.held.survey();
      const views = await Promise.all(joined.map((room) => this.of(room)));
      const ids = new Set(views.map(({ id }) => id));
      const gone = (await this.cache.entries()).filter(([id]) => !ids.has(id));
      await Promise.all([
        ...views.map((view) => this.remember(view)),
        ...gone.map(([id]) => this.cache.delete(id)),
      ]);
      return sorted(views);
    } catch (error) {
      const views = isTransient(error) ? await this.cached() : [];
      if (views.length === 0) throw error;
      return views;
    }
  }

  async get(id: Id): Promise<RoomView> {
    try {
      const saved = (await this.isSlowToConnect()) && (await this.cache.get(id));
      if (saved) return saved;
      const view = await this.current(id);
      await this.remember(view);
      return view;
    } catch (error) {
      if (hasCode(error, 'not-found', 'not-permitted')) await this.cache.delete(id);
      const view = isTransient(error) && (await this.cache.get(id));
      if (!view) throw error;
      return view;
    }
  }

  private async cached(): Promise<RoomView[]> {
    return sorted(await this.cache.values());
  }

  async of({ replica, problem }: HeldRoom): Promise<RoomView> {
    const keyring = await replica.keyring();
    const pending = await this.client.rooms.held.confirmations.pending(replica.graph);
    const { state, status } = replica;
    const { agent, settings } = state;
    const rank = state.rankOf(this.client.principal.id);
    return {
      id: state.room,
      ...readProfile(state, keyring),
      owner: state.owner,
      members: state.members.map(({ id, roles }) => ({ id, roles: [...roles] })),
      roles: [...rank.roles],
      can: abilitiesOf(rank, settings.board),
      settings,
      agent: agent && { id: agent.id, online: status?.agentOnline ?? false },
      heads: state.heads,
      pending,
      problem: problem && toPlainError(problem),
    };
  }

  /** A network that swallows packets takes long to fail. Throws if the attempt fails sooner. */
  private async isSlowToConnect(): Promise<boolean> {
    const { connection } = this.client;
    if (connection.state.status === 'online') return false;
    const waiting = new AbortController();
    const isLate = sleep(CONNECTING_GRACE_MS, waiting.signal).then(() => true);
    return Promise.race([connection.ready().then(() => false), isLate]).finally(() => waiting.abort());
  }

  private async current(id: Id): Promise<RoomView> {
    const { held } = this.client.rooms;
    if (this.client.principal.kind !== 'link') return this.of(await held.open(id));
    const { link, owner, agent, agentOnline } = await this.client.links.guest.visit(id);
    const guests = { link, roles: [], can: guestAbilities(link.kind) };
    if (link.kind === 'room') return { ...(await this.of(await held.open(id))), ...guests };
    return {
      id,
      name: link.name,
      owner,
      members: [],
      settings: { links: true, board: false },
      agent: agent && { id: agent.id, online: agentOnline },
      heads: [],
      pending: [],
      ...guests,
    };
  }

  private async remember(view: RoomView): Promise<void> {
    const [before, after] = [await this.cache.get(view.id), asOffline(view)];
    if (!this.client.session || (before && equalBytes(encode(before), encode(after)))) return;
    // A full disk must not keep a room from opening.
    await this.client.cache
      .write([this.cache.putting(view.id, after)], { durable: false })
      .catch(this.client.platform.report);
  }
}

function asOffline(view: RoomView): RoomView {
  return { ...view, agent: view.agent && { id: view.agent.id, online: false } };
}

function sorted(views: RoomView[]): RoomView[] {
  return views.sort(
    (a, b) => a.name.localeCompare(b.name, undefined, { numeric: true }) || (a.id < b.id ? -1 : 1),
  );
}
