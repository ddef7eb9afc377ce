import { isAdmin, isModerator, mayAssign, type Rank, type Role, withAccess } from '../roles.ts';
import type { Change, ChangeOf } from './changes.ts';

/** Whether someone of this rank may make such a change at all, whoever it is aimed at. */
export function hasPowerFor(actor: Rank, change: Change): boolean {
  switch (change.type) {
    case 'grant':
    case 'invitation':
      return withAccess(change.roles).every((role) => mayAssign(actor, role));
    case 'roles':
      return isModerator(actor) && [...change.add, ...change.drop].every((role) => mayAssign(actor, role));
    case 'remove':
      return isModerator(actor);
    case 'settings':
    case 'profile':
      return isAdmin(actor);
    case 'link':
      return rolesBehind(change).every((role) => actor.roles.includes(role));
    case 'revoke':
      return actor.roles.includes('share') || isModerator(actor);
    case 'attach':
    case 'detach':
    case 'delete':
      return actor.owner;
    case 'create':
    case 'leave':
    case 'epoch':
    case 'keys':
      return false; // Nobody can ask for these: each has its own rule for who signs it.
  }
}

/** A link or an invitation ends for good when its maker loses any of these. */
export function rolesBehind(change: ChangeOf<'link' | 'invitation'>): Role[] {
  if (change.type === 'invitation') return [...change.roles, 'moderator', 'admin'];
  return change.kind === 'upload' ? ['share', 'edit'] : ['share'];
}
