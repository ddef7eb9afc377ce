/** Each role is held by itself. Every member has `access`, and `admin` includes what a moderator may do. */
export const ROLES = ['access', 'edit', 'share', 'moderator', 'admin'] as const;
export type Role = (typeof ROLES)[number];

/** Where someone stands in a room. Whoever is not in it has no roles. */
export interface Rank {
  owner: boolean;
  roles: readonly Role[];
}

export const OWNER: Rank = { owner: true, roles: ROLES };
export const OUTSIDER: Rank = { owner: false, roles: [] };

export function isAdmin({ roles }: Rank): boolean {
  return roles.includes('admin');
}

export function isModerator(rank: Rank): boolean {
  return rank.roles.includes('moderator') || isAdmin(rank);
}

/** Whether `actor` may give this role to others, and take it away. */
export function mayAssign(actor: Rank, role: Role): boolean {
  if (role === 'admin') return actor.owner;
  if (role === 'moderator') return isAdmin(actor);
  return isModerator(actor) && actor.roles.includes(role);
}

/** Whether `actor` may remove this member, or change their roles. */
export function outranks(actor: Rank, member: Rank): boolean {
  if (member.owner) return false;
  if (isAdmin(member)) return actor.owner;
  return isModerator(member) ? isAdmin(actor) : isModerator(actor);
}

/** In the order of `ROLES`, once each, and with `access`. */
export function withAccess(roles: readonly Role[]): Role[] {
  return ROLES.filter((role) => role === 'access' || roles.includes(role));
}
