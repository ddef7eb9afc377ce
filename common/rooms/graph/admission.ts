import { idOf } from '../../crypto/identity.ts';
import type { Id } from '../../encoding/schemas.ts';
import { NanoError } from '../../errors.ts';
import { isAdmin, isModerator, outranks, type Rank } from '../roles.ts';
import type { Block, Request } from './block.ts';
import type { Change, ChangeOf } from './changes.ts';
import { hasPowerFor } from './powers.ts';
import type { RoomState } from './room-state.ts';

/** Throws unless the signer could make these changes in `state`, the state at the block's parents. */
export function checkRights(block: Block, state: RoomState): void {
  if (state.deleted) throw refusal('This room was deleted.');
  const singular = block.changes.flatMap((change) => {
    if (change.type === 'grant') return change.acceptance?.invitation ?? [];
    return change.type === 'epoch' ? change.type : [];
  });
  if (new Set(singular).size < singular.length)
    throw refusal('A block starts two epochs, or uses an invitation twice.');

  const byOwner = block.signer === state.owner;
  if (!byOwner && block.signer !== state.agent?.id) return checkLeaving(block, state);

  if (block.request) checkRequest(block.request, state);
  for (const change of block.changes) {
    if (change.type === 'epoch' || change.type === 'keys') checkEpochs(change, state);
    else if (change.type === 'grant' && change.acceptance) checkAcceptance(change, state, block.time);
    else if (byOwner) checkChange(change, state.owner, state);
    else throw refusal('A computer changes a room only at the request of a member.');
  }
}

export function checkRequest(request: Request, state: RoomState): void {
  if (request.room !== state.room || !request.heads.every((head) => state.contains(head))) {
    throw refusal('This request was made for another room, or for a later state of it.');
  }
  if (state.ledger.requests.all(request.id).some((node) => state.contains(node.id))) {
    throw new NanoError('replayed', 'This request was carried out already.');
  }
  if (request.requester === state.owner) throw refusal('The owner signs changes without a request.');
  if (!state.isMember(request.requester)) throw refusal('You are not in this room.');
  for (const change of request.changes) checkChange(change, request.requester, state);
}

export function checkChange(change: Change, actor: Id, state: RoomState): void {
  const rank = state.rankOf(actor);
  if (!hasPowerFor(rank, change)) throw refusal('Your roles in this room do not allow that.');

  switch (change.type) {
    case 'grant':
      if (change.acceptance) throw refusal('Only the owner or the computer completes an invitation.');
      return checkNewcomer(change, state);
    case 'roles':
    case 'remove':
      return checkTarget(rank, change.member, state);
    case 'link':
    case 'invitation':
      if (change.type === 'link' && !state.settings.links)
        throw refusal('Links are switched off in this room.');
      if (state.linkStatus(idOf(change.bundle)) !== 'unknown') throw refusal('This link exists already.');
      return;
    case 'revoke':
      return checkRevocation(change.link, actor, state);
    case 'delete':
      // So the first block alone proves a deletion, and everything else can be erased.
      if (state.heads.join() !== state.room) throw refusal('A deletion follows the first block.');
  }
}

export function forgedBlock(): NanoError {
  return new NanoError('forged', 'A change to this room was not made by anyone in it, so it was refused.');
}

function checkLeaving({ signer, changes, request }: Block, state: RoomState): void {
  if (!state.isMember(signer)) throw forgedBlock();
  if (request || changes.length !== 1 || changes[0]?.type !== 'leave') {
    throw refusal('A member signs nothing but their own leaving.');
  }
}

function checkEpochs(change: ChangeOf<'epoch' | 'keys'>, state: RoomState): void {
  const named = change.type === 'keys' ? [change.epoch] : change.wraps.map(([earlier]) => earlier);
  if (!named.every((epoch) => state.ledger.epochs.has(epoch) && state.contains(epoch))) {
    throw refusal('A block names an epoch that does not come before it.');
  }
}

function checkAcceptance(grant: ChangeOf<'grant'>, state: RoomState, time: number): void {
  const invitation = grant.acceptance && state.link(grant.acceptance.invitation, time)?.change;
  if (invitation?.type !== 'invitation') throw refusal('This invitation is no longer open.');
  if (!grant.roles.every((role) => invitation.roles.includes(role))) {
    throw refusal('The invitation does not give these roles.');
  }
  checkNewcomer(grant, state);
}

function checkNewcomer({ member }: ChangeOf<'grant'>, state: RoomState): void {
  if (state.isMember(idOf(member))) {
    throw new NanoError('already-exists', 'This person is in the room already, or invited to it.');
  }
}

function checkTarget(actor: Rank, member: Id, state: RoomState): void {
  if (member === state.owner) throw refusal('The owner has every role, and cannot be removed.');
  if (!state.isMember(member)) throw new NanoError('not-found', 'This person is not in the room.');
  if (!outranks(actor, state.rankOf(member))) {
    throw refusal('Only an admin can change a moderator, and only the owner an admin.');
  }
}

function checkRevocation(link: Id, actor: Id, state: RoomState): void {
  const entry = state.ledger.links.all(link).find(({ node }) => state.contains(node.id));
  if (!entry) throw new NanoError('not-found', 'This room has no such link.');
  if (!mayRevoke(actor, entry, state)) throw refusal('You can revoke only the links that you made.');
}

export function mayRevoke(actor: Id, link: { actor: Id; change: Change }, state: RoomState): boolean {
  const rank = state.rankOf(actor);
  return link.actor === actor || (link.change.type === 'invitation' ? isModerator(rank) : isAdmin(rank));
}

function refusal(reason: string): NanoError {
  return new NanoError('not-permitted', reason);
}
