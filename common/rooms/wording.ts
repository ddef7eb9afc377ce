import { displayName } from '../drive/path.ts';
import type { LinkView } from '../links/making.ts';
import { formatSize } from '../wording/amounts.ts';
import type { LinkKind } from './graph/changes.ts';
import type { Role } from './roles.ts';

export const ROLE_WORDS: Record<Role, { label: string; may: string }> = {
  access: { label: 'Access', may: 'Read and post in the chat; browse, download and search' },
  edit: { label: 'Edit', may: 'Upload, create, rename, move, copy and delete' },
  share: { label: 'Share', may: 'Make links for people without an account' },
  moderator: { label: 'Moderator', may: 'Invite and remove plain members, and delete any message' },
  admin: { label: 'Admin', may: 'Moderate, change the room’s settings and appoint moderators' },
};

export const LOCAL_ONLY =
  'This works only on the computer that the relay runs on. To reach other people, give the relay a public_url with HTTPS in its relay.yml.';

export const PENDING =
  'The room’s computer has not confirmed this yet, and may go on serving files until it does. It is told as soon as it can be reached.';

export const NO_COMPUTER = 'This room has no computer attached, so only its owner can make changes.';

/** What anyone who gets the link can do. `name` is the file's or folder's, and empty for the drive's top. */
export function exposureOf(kind: LinkKind, name: string): string {
  const place = name === '' ? 'this room’s drive' : `“${displayName(name)}”`;
  const abilities = {
    room: 'read the whole chat, see who is in the room, and download every file, now and as they change',
    folder: `browse, search and download everything in ${place}, also what is added later`,
    file: `view and download ${place}, also as it changes`,
    upload: `add files to ${place}. They see nothing of what is there, and replace nothing`,
  };
  return `Anyone with this link can ${abilities[kind]}.`;
}

export function titleOf({ kind, path, roles = [], uploadLimit = 0 }: LinkView): string {
  if (kind === 'invitation') return `Invitation (${roles.join(', ')})`;
  if (kind === 'room') return 'Whole room, read-only';
  const place = path === undefined ? 'an unreadable place' : displayName(path) || 'All files';
  return kind === 'upload' ? `Uploads to ${place}, up to ${formatSize(uploadLimit)}` : place;
}
