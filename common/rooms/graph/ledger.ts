import { type Bundle, idOf } from '../../crypto/identity.ts';
import type { Id } from '../../encoding/schemas.ts';
import type { Role } from '../roles.ts';
import type { Change, ChangeOf } from './changes.ts';
import type { Node } from './history.ts';

/** One change, with its block and whoever is answerable for it: the requester, or else the signer. */
export interface Entry<C extends Change = Change> {
  node: Node;
  actor: Id;
  change: C;
}

export type EntryOf<Type extends Change['type']> = Entry<ChangeOf<Type>>;
export type LinkEntry = EntryOf<'link' | 'invitation'>;

/** Something that one change can give and another take away. */
export type Subject = `${'member' | 'agent' | 'link'}/${Id}` | `role/${Id}/${Role}` | 'links' | 'posting';

export class Index<Key, Value> extends Map<Key, Value[]> {
  all(key: Key): readonly Value[] {
    return this.get(key) ?? [];
  }

  add(key: Key, value: Value): void {
    const values = this.get(key);
    if (values) values.push(value);
    else this.set(key, [value]);
  }
}

/** Every change of a graph, filed by what it is about. `RoomState` decides which of them count. */
export class Ledger {
  readonly grants = new Index<Id, EntryOf<'grant'>>();
  readonly attachments = new Index<Id, EntryOf<'attach'>>();
  readonly links = new Index<Id, LinkEntry>();
  /** Roles and settings. */
  readonly permissions = new Index<Subject, Entry>();
  readonly restrictions = new Index<Subject, Entry>();
  readonly profile = new Index<'name' | 'avatar', EntryOf<'profile'>>();
  readonly epochs = new Map<Id, EntryOf<'epoch'>>();
  /** By epoch: the later epochs that wrap it, and the keys handed to newcomers. */
  readonly wrappers = new Index<Id, EntryOf<'epoch'>>();
  readonly keys = new Index<Id, EntryOf<'keys'>>();
  readonly requests = new Index<Id, Node>();
  readonly deletions: Node[] = [];

  constructor(
    readonly room: Id,
    readonly owner: Id,
    readonly ownerBundle: Bundle,
  ) {}

  record(node: Node): void {
    const { request } = node;
    if (request) {
      this.requests.add(request.id, node);
      for (const change of request.changes) this.file(node, request.requester, change);
    }
    for (const change of node.changes) this.file(node, node.signer, change);
  }

  private file(node: Node, actor: Id, change: Change): void {
    const permit = (subject: Subject): void => this.permissions.add(subject, { node, actor, change });
    const restrict = (subject: Subject): void => this.restrictions.add(subject, { node, actor, change });

    switch (change.type) {
      case 'create':
        return;
      case 'delete':
        return void this.deletions.push(node);
      case 'attach':
        return this.attachments.add(idOf(change.agent), { node, actor, change });
      case 'detach':
        return restrict(`agent/${change.agent}`);
      case 'grant': {
        const member = idOf(change.member);
        this.grants.add(member, { node, actor, change });
        for (const role of change.roles) permit(`role/${member}/${role}`);
        if (change.acceptance) restrict(`link/${change.acceptance.invitation}`);
        return;
      }
      case 'roles':
        for (const role of change.add) permit(`role/${change.member}/${role}`);
        for (const role of change.drop) restrict(`role/${change.member}/${role}`);
        return;
      case 'remove':
        return restrict(`member/${change.member}`);
      case 'leave':
        return restrict(`member/${actor}`);
      case 'settings':
        if (change.links !== undefined) (change.links ? permit : restrict)('links');
        if (change.board !== undefined) (change.board ? restrict : permit)('posting');
        return;
      case 'profile':
        return this.profile.add(change.field, { node, actor, change });
      case 'link':
      case 'invitation':
        return this.links.add(idOf(change.bundle), { node, actor, change });
      case 'revoke':
        return restrict(`link/${change.link}`);
      case 'epoch':
        this.epochs.set(node.id, { node, actor, change });
        for (const [earlier] of change.wraps) this.wrappers.add(earlier, { node, actor, change });
        return;
      case 'keys':
        return this.keys.add(change.epoch, { node, actor, change });
    }
  }
}
