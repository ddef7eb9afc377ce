import type { Principal } from '../../common/crypto/identity.ts';
import type { Id } from '../../common/encoding/schemas.ts';
import { NanoError } from '../../common/errors.ts';
import { linkRefusal } from '../../common/links/refusals.ts';
import { type LinkTarget, openTarget } from '../../common/links/scope.ts';
import type { Grant } from '../../common/rooms/grant.ts';
import type { ChangeOf } from '../../common/rooms/graph/changes.ts';
import type { RoomState } from '../../common/rooms/graph/room-state.ts';
import type { Keyring } from '../../common/rooms/keys/keyring.ts';

const targets = new WeakMap<ChangeOf<'link'>, LinkTarget>();

/** What the graph lets a principal do in the room's drive: step 5 of the request pipeline. */
export function grantOf(state: RoomState, keyring: Keyring, { kind, id }: Principal): Grant {
  if (kind === 'link') return grantOfLink(state, keyring, id);
  const { roles } = state.rankOf(id);
  if (kind !== 'account' || roles.length === 0)
    throw new NanoError('not-permitted', 'You are not in this room.');
  const rights: Grant['rights'] = roles.includes('edit')
    ? ['member', 'read', 'upload', 'write']
    : ['member', 'read'];
  return { rights, root: '', epoch: state.epoch };
}

function grantOfLink(state: RoomState, keyring: Keyring, id: Id): Grant {
  const change = state.link(id)?.change;
  if (!change) throw linkRefusal(state.linkStatus(id));
  if (change.type !== 'link') throw new NanoError('not-permitted', 'An invitation must be accepted first.');
  const target = targets.get(change) ?? openTarget(keyring, state.room, change);
  targets.set(change, target);
  const { epoch } = state;
  if (change.kind === 'upload')
    return { rights: ['upload'], root: target.path, uploadLimit: target.uploadLimit ?? 0, epoch };
  return { rights: ['read'], root: change.kind === 'room' ? '' : target.path, epoch };
}
