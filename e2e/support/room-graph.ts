import { deriveIdentity, type Identity } from '../../common/crypto/identity.ts';
import { hash } from '../../common/crypto/suite.ts';
import { type Block, signBlock, signRequest } from '../../common/rooms/graph/block.ts';
import { certifyAgent, signAcceptance } from '../../common/rooms/graph/certificates.ts';
import type { Change, LinkKind } from '../../common/rooms/graph/changes.ts';
import { RoomGraph } from '../../common/rooms/graph/room-graph.ts';
import type { Role } from '../../common/rooms/roles.ts';

const identities = new Map<string, Identity>();
const NOTHING = new Uint8Array();

/** The same keys for the same name. */
export function who(name: string) {
  if (!identities.has(name)) identities.set(name, deriveIdentity(hash('identity/id', name)));
  return identities.get(name)!;
}

const holder = (name: string, expires?: number) => ({
  bundle: who(name).bundle,
  locator: who(name).id,
  scope: NOTHING,
  token: NOTHING,
  expires,
});

export const grant = (name: string, ...roles: Role[]): Change => ({
  type: 'grant',
  member: who(name).bundle,
  roles,
});
export const give = (name: string, ...add: Role[]): Change => ({
  type: 'roles',
  member: who(name).id,
  add,
  drop: [],
});
export const take = (name: string, ...drop: Role[]): Change => ({
  type: 'roles',
  member: who(name).id,
  add: [],
  drop,
});
export const remove = (name: string): Change => ({ type: 'remove', member: who(name).id });
export const revoke = (name: string): Change => ({ type: 'revoke', link: who(name).id });
export const detach = (name: string): Change => ({ type: 'detach', agent: who(name).id });
export const invitation = (name: string, ...roles: Role[]): Change => ({
  type: 'invitation',
  roles,
  ...holder(name),
});
export const link = (name: string, kind: LinkKind = 'folder', expires?: number): Change => ({
  type: 'link',
  kind,
  epoch: who(name).id,
  target: NOTHING,
  ...holder(name, expires),
});

/** A graph without a relay, in which a test signs blocks as anyone, on any parents. Only `graph.add` checks signatures. */
export class TestRoom {
  readonly graph: RoomGraph;
  readonly blocks: Block[] = [];

  constructor(
    epoch: Change = { type: 'epoch', commitment: hash('identity/id', Math.random()), boxes: [], wraps: [] },
  ) {
    const owner = who('owner');
    const first = signBlock(owner, {
      parents: [],
      changes: [{ type: 'create', owner: owner.bundle }, epoch],
    });
    this.graph = new RoomGraph(first.id);
    this.add(first);
  }

  /** With an agent, links allowed, and members named after their highest role. */
  static staffed() {
    const room = new TestRoom();
    room.sign('owner', [
      room.attach('agent'),
      { type: 'settings', links: true },
      grant('admin', 'edit', 'share', 'admin'),
      grant('moderator', 'share', 'moderator'),
      grant('sharer', 'share'),
      grant('editor', 'edit'),
      grant('reader'),
    ]);
    return room;
  }

  get state() {
    return this.graph.state;
  }

  get heads() {
    return this.graph.heads;
  }

  rolesOf(name: string) {
    return this.state.rankOf(who(name).id).roles;
  }

  attach(name: string): Change {
    return { type: 'attach', ...certifyAgent(who('owner'), this.graph.room, who(name).bundle, 1) };
  }

  accepted(name: string, by: string, ...roles: Role[]): Change {
    const member = who(by).bundle;
    const signature = signAcceptance(who(name), this.graph.room, member);
    return { type: 'grant', member, roles, acceptance: { invitation: who(name).id, signature } };
  }

  sign(signer: string, changes: Change[], parents = this.heads) {
    return this.add(signBlock(who(signer), { room: this.graph.room, parents, changes }));
  }

  ask(requester: string, changes: Change[], parents = this.heads, agent = 'agent') {
    const { room } = this.graph;
    const request = signRequest(who(requester), room, parents, changes);
    return this.add(signBlock(who(agent), { room, parents, changes: [], request }));
  }

  add(block: Block) {
    this.graph.restore([block]);
    this.blocks.push(block);
    return block;
  }
}
