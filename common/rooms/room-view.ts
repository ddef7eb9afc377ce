import type { Id } from '../encoding/schemas.ts';
import type { PlainError } from '../errors.ts';
import type { LinkKind } from './graph/changes.ts';
import { isAdmin, isModerator, type Rank, type Role } from './roles.ts';
import { NO_COMPUTER } from './wording.ts';

/** What the viewer's roles or link allow. The agent decides each request all the same. */
export interface Abilities {
  /** Browse, download and search the drive. */
  read: boolean;
  upload: boolean;
  /** Create, rename, move, copy and delete. */
  write: boolean;
  /** Read the chat. */
  chat: boolean;
  post: boolean;
  share: boolean;
  /** Delete any message, and invite and remove people. */
  moderate: boolean;
  /** Change the name, picture and settings. */
  configure: boolean;
  /** Attach drives, appoint admins and delete the room. */
  own: boolean;
}

export interface GuestLink {
  kind: LinkKind;
  /** Of the room, folder or file. */
  name: string;
  /** The username of whoever made it. */
  from: string;
  expires?: number;
  uploadLimit?: number;
}

/** Something that the owner took away, and that the agent has not confirmed yet. */
export interface PendingCut {
  type: 'member' | 'roles' | 'link' | 'all-links';
  id?: Id;
}

/** A room as one viewer sees it. A guest of a folder or file sees its name, and no members. */
export interface RoomView {
  id: Id;
  name: string;
  avatar?: Uint8Array;
  owner: Id;
  /** The owner first. Those who have not answered their invitation are among them. */
  members: { id: Id; roles: Role[] }[];
  /** The viewer's own. */
  roles: Role[];
  can: Abilities;
  settings: { links: boolean; board: boolean };
  /** Undefined while no drive is attached. */
  agent?: { id: Id; online: boolean };
  heads: Id[];
  pending: PendingCut[];
  /** For a guest. */
  link?: GuestLink;
  /** The relay offered a history that this device refused. The view shows what the device had checked. */
  problem?: PlainError;
}

export function abilitiesOf(rank: Rank, board: boolean): Abilities {
  const isMember = rank.roles.includes('access');
  const edits = rank.roles.includes('edit');
  return {
    read: isMember,
    upload: edits,
    write: edits,
    chat: isMember,
    post: board ? isModerator(rank) : isMember,
    share: rank.roles.includes('share'),
    moderate: isModerator(rank),
    configure: isAdmin(rank),
    own: rank.owner,
  };
}

export function guestAbilities(kind: LinkKind): Abilities {
  const none = abilitiesOf({ owner: false, roles: [] }, false);
  return { ...none, read: kind !== 'upload', upload: kind === 'upload', chat: kind === 'room' };
}

/** Why the viewer cannot change the room now, whatever their roles. */
export function whyChangesAreOff({ can, agent }: RoomView): string | undefined {
  if (can.own || agent?.online) return undefined;
  return agent
    ? 'The computer that shares this room’s files is offline. Until it is back, only the owner can make changes.'
    : NO_COMPUTER;
}
