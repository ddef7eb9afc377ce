import type { LinkView } from '../links/making.ts';
import type { MemberView } from '../rooms/client/people.ts';
import type { RoomView } from '../rooms/room-view.ts';
import { counted } from '../wording/amounts.ts';

/** Everyone who would get a folder through a room. */
export interface Review {
  /** Read before the rest, so that its heads are no newer than what is shown. */
  room: RoomView;
  members: MemberView[];
  links: LinkView[];
}

export function describeAbilities({ owner, roles, status }: MemberView): string {
  if (owner) return 'Owner';
  const abilities = [
    roles.includes('edit') ? 'Can change and delete files' : 'Can read',
    roles.includes('share') && 'make links',
    (roles.includes('moderator') || roles.includes('admin')) && 'invite people',
  ];
  return abilities.filter(Boolean).join(', ') + (status === 'invited' ? ' (invited)' : '');
}

export function reviewWarnings({ room, links }: Review): string[] {
  const invitations = links.filter(({ kind }) => kind === 'invitation').length;
  const forGuests = links.length - invitations;
  return [
    forGuests > 0 &&
      `The room has ${counted(forGuests, 'link')} for guests, which will lead into this folder.`,
    invitations > 0 &&
      `The room has ${counted(invitations, 'open invitation')}, by which more people can join.`,
    room.agent !== undefined && 'The room shows a folder already. This one takes its place.',
  ].filter((warning) => warning !== false);
}
