import { isTransient } from '../../async/retry.ts';
import type { PeerClient } from '../../client/peer-client.ts';
import { type Id, idSchema } from '../../encoding/schemas.ts';
import { hasCode, NanoError } from '../../errors.ts';
import { Author } from '../author.ts';
import { noSuchRoom } from '../graph/room-graph.ts';
import { freshnessOf } from '../keys/epochs.ts';
import type { RoomKey } from '../keys/profile.ts';
import { joinCall, listCall, type RoomStatus, statusNotice } from '../messages.ts';
import { Replica, type ReplicaHost } from '../replica.ts';
import { Confirmations } from './confirmations.ts';
import { refusal } from './refusal.ts';
import { hasJoined, type Pin, RoomPins } from './pins.ts';

export interface HeldRoom {
  replica: Replica;
  author: Author;
  /** Why the last sync refused what the relay offered. */
  problem?: NanoError;
  syncing?: Promise<void>;
}

export interface Survey {
  joined: HeldRoom[];
  invited: HeldRoom[];
  /** Accepted invitation links whose grant has not come yet. */
  awaited: [Id, NonNullable<Pin['awaited']>][];
}

/** The rooms that this device has opened. It keeps them current, and looks after those that it owns. */
export class HeldRooms {
  readonly pins: RoomPins;
  readonly confirmations: Confirmations;
  private readonly host: ReplicaHost;
  private rooms = new Map<Id, Promise<HeldRoom>>();
  /** The relay's list, once for each connection. Notices keep it current. */
  private listing?: Promise<void>;
  private wasListed = false;

  constructor(private readonly client: PeerClient) {
    this.pins = new RoomPins(client);
    this.confirmations = new Confirmations(client);
    this.host = {
      connection: client.connection,
      store: client.platform.store,
      principal: () => client.principal,
      identity: () => client.identity(),
      changed: ({ room }) => this.changed(room),
    };
    client.connection.handlers.on(statusNotice, (status) => {
      if (client.links.guest.hasGraphOf(status.room) ?? true) this.inBackground(this.hear(status));
    });
    client.events.on('connection.changed', ({ status }) => {
      if (status === 'offline') this.inBackground(this.forgetStatuses());
      if (status === 'online') this.inBackground(this.catchUp());
    });
    for (const event of ['session.began', 'session.ended'] as const) {
      client.events.on(event, () => {
        this.rooms = new Map();
        this.listing = undefined;
        this.wasListed = false;
      });
    }
  }

  /** As this device has it, without asking the relay. */
  load(id: Id): Promise<HeldRoom> {
    if (!idSchema.safeParse(id).success) return Promise.reject(noSuchRoom());
    let room = this.rooms.get(id);
    if (!room) {
      room = Replica.load(this.host, id).then((replica) => ({ replica, author: new Author(replica) }));
      this.rooms.set(id, room);
    }
    return room;
  }

  /** Up to date, and throws unless the viewer is in it. */
  async open(id: Id): Promise<HeldRoom> {
    const room = await this.load(id);
    const [pins] = await Promise.all([this.pins.all(), this.syncOnce(room)]);
    const { graph } = room.replica;
    const pinned = pins[id]?.heads ?? [];
    if (!graph.knows(pinned) || !this.isInside(room)) await this.update(room, () => room.replica.sync());
    if (this.isInside(room) && graph.knows(pinned)) return room;
    throw room.problem ?? refusal(room.replica, pins[id]);
  }

  /** For a change that leaves out what is so already. On an outdated state it could do nothing, and say it was done. */
  async openLatest(id: Id): Promise<HeldRoom> {
    const room = await this.open(id);
    await room.replica.catchUp();
    return room;
  }

  async survey(): Promise<Survey> {
    this.wasListed = true;
    this.listing ??= this.list().catch((error) => {
      this.listing = undefined;
      throw error;
    });
    const [pins] = await Promise.all([this.pins.all(), this.listing]);
    // A room that the relay left out may be one that it lost, and gets back by this.
    await Promise.all(Object.keys(pins).map(async (id) => this.syncOnce(await this.load(id))));

    const survey: Survey = { joined: [], invited: [], awaited: [] };
    for (const room of await Promise.all(this.rooms.values())) {
      const { graph, room: id, status } = room.replica;
      const pin = pins[id];
      if (pin?.awaited && status?.standing === 'waiting') survey.awaited.push([id, pin.awaited]);
      if (!this.isInside(room)) continue;
      // A room that lacks its pinned heads stays in the list, and says why when it is opened.
      if (!graph.knows(pin?.heads ?? []) || hasJoined(graph, this.client.principal.id, pin))
        survey.joined.push(room);
      else survey.invited.push(room);
    }
    return survey;
  }

  /** The key to seal with now. It throws `not-ready` while someone who was put out still holds it. */
  async presentKey({ replica, author }: HeldRoom): Promise<RoomKey & { heads: Id[] }> {
    const keyring = await replica.keyring();
    await replica.ensureHeads(replica.withheld);
    if (this.owns(replica) && freshnessOf(replica.state) === 'exposed') await author.tend();
    const { state } = replica;
    if (freshnessOf(state) === 'exposed') {
      throw new NanoError(
        'not-ready',
        'Someone was just removed. Waiting for the owner or the room’s computer to lock them out.',
      );
    }
    return { room: state.room, heads: state.heads, epoch: state.epoch, key: keyring.require(state.epoch) };
  }

  /** Does what is due in one room: for its owner the keys and deliveries, for everyone their own pin. */
  async tend({ replica, author }: HeldRoom): Promise<void> {
    const { graph, room, status } = replica;
    const { principal } = this.client;
    if (graph.isEmpty || !status || principal.kind !== 'account') return;
    const pin = (await this.pins.all())[room];
    if (!graph.knows(pin?.heads ?? [])) return;
    if (!graph.state.isInsider(principal)) {
      if (pin && status.standing === 'out') await this.forget(room);
      return;
    }
    if (pin?.awaited) await this.pins.set(room, { heads: graph.heads });
    // A relay that was restored from a backup has forgotten the answer.
    if (status.standing === 'invited' && hasJoined(graph, principal.id, pin)) await this.tellJoined(replica);
    if (!this.owns(replica)) return;
    await author.tend();
    const agent = graph.state.agent?.id;
    if (agent && status.agentOnline && (await this.confirmations.pending(graph)).length > 0) {
      if (await this.confirmations.deliver(graph, agent)) this.client.events.emit('rooms.changed', { room });
    }
  }

  /** For a room that the account is out of. Its blocks stay, so that no relay can undo that. */
  async forget(room: Id): Promise<void> {
    await Promise.all([this.pins.drop(room), this.client.chat.forget(room)]);
    const { graph } = (await this.load(room)).replica;
    if (graph.state.deleted) await graph.compact();
  }

  async tellJoined(replica: Replica): Promise<void> {
    await replica.hear(await this.client.connection.call(joinCall, { room: replica.room }));
  }

  /** Runs a sync. What a dishonest relay makes of it is kept as the room's `problem`. */
  private async update(room: HeldRoom, sync: () => Promise<void>): Promise<void> {
    const before = room.problem?.message;
    try {
      await sync();
      room.problem = undefined;
    } catch (error) {
      if (!(error instanceof NanoError) || isTransient(error) || !this.isOnline) throw error;
      room.problem = error;
      // The relay drops a room with its owner's account, and will not take it back.
      const { replica } = room;
      if (error.code === 'not-found' && !replica.graph.isEmpty && !this.owns(replica)) {
        await this.pins.drop(replica.room);
      }
    }
    if (room.problem?.message !== before)
      this.client.events.emit('rooms.changed', { room: room.replica.room });
  }

  private async syncOnce(room: HeldRoom): Promise<void> {
    if (room.problem ? room.problem.code === 'not-found' : room.replica.status) return;
    room.syncing ??= this.update(room, () => room.replica.sync()).finally(() => (room.syncing = undefined));
    await room.syncing;
  }

  private async list(): Promise<void> {
    const { rooms } = await this.client.connection.call(listCall, {});
    await Promise.all(rooms.map((status) => this.hear(status)));
  }

  private async hear(status: RoomStatus): Promise<void> {
    const room = await this.load(status.room);
    await this.update(room, () => room.replica.hear(status));
  }

  private async forgetStatuses(): Promise<void> {
    this.listing = undefined;
    for (const { replica } of await Promise.all(this.rooms.values())) replica.status = undefined;
  }

  private async catchUp(): Promise<void> {
    if (this.wasListed) await this.survey();
    await Promise.all([...this.rooms.values()].map(async (room) => this.syncOnce(await room)));
  }

  private changed(id: Id): void {
    this.client.events.emit('rooms.changed', { room: id });
    this.client.events.emit('links.changed', { room: id });
    if (this.client.session) this.inBackground(this.load(id).then((room) => this.tend(room)));
  }

  private isInside({ replica, problem }: HeldRoom): boolean {
    const { principal } = this.client;
    if (hasCode(problem, 'not-found')) return false;
    // A guest's own clock must not end their link: the relay and the agent see to that.
    return !replica.graph.isEmpty && replica.state.isInsider(principal, -Infinity);
  }

  private get isOnline(): boolean {
    return this.client.connection.state.status === 'online';
  }

  private owns(replica: Replica): boolean {
    return replica.state.owner === this.client.principal.id;
  }

  private inBackground(work: Promise<unknown>): void {
    work.catch((error) => {
      const isExpected = isTransient(error) || hasCode(error, 'cancelled', 'conflict');
      if (!isExpected && this.isOnline) this.client.platform.report(error);
    });
  }
}
