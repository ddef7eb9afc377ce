import type { Chat, Timeline } from '../../common/chat/chat.ts';
import type { Profile } from '../../common/accounts/profiles.ts';
import { nano } from '../bridge/bridge.ts';
import { guestToken } from '../shell/address.ts';

/** What the viewer may do in a chat. */
export interface Viewer {
  id?: string;
  /** Why there is no composer. */
  cannotPost?: string;
  mayModerate: boolean;
  mayLinkFiles: boolean;
  mayUpload: boolean;
}

export interface NamedTimeline extends Timeline {
  people: Map<string, Profile>;
}

export async function loadViewer({ kind, id }: Chat): Promise<Viewer> {
  const nothingMore = { mayModerate: false, mayLinkFiles: false, mayUpload: false };
  if (guestToken()) return { ...nothingMore, cannotPost: 'This link lets you read the chat, but not post.' };
  const self = (await nano.accounts.current())?.id;
  if (kind === 'dialogue') {
    const [partner] = await nano.accounts.profiles([id]);
    if (partner?.impostor)
      return { ...nothingMore, id: self, cannotPost: 'This is not the person whom you know by that name.' };
    return {
      ...nothingMore,
      id: self,
      cannotPost: partner?.deleted ? 'This account no longer exists.' : undefined,
    };
  }
  const { can, agent } = await nano.rooms.get(id);
  return {
    id: self,
    cannotPost: can.post
      ? undefined
      : 'This room is a message board. Only the owner, admins and moderators post.',
    mayModerate: can.moderate,
    mayLinkFiles: agent !== undefined,
    mayUpload: agent !== undefined && can.write,
  };
}

export async function loadTimeline(chat: Chat, from: number | undefined): Promise<NamedTimeline> {
  const [timeline, self] = await Promise.all([nano.chat.timeline(chat, from), nano.accounts.current()]);
  const ids = new Set(timeline.rows.flatMap((row) => (row.type === 'message' ? [row.author] : [])));
  const profiles = await nano.accounts.profiles([...(self ? ids.add(self.id) : ids)]);
  return { ...timeline, people: new Map(profiles.map((profile) => [profile.id, profile])) };
}
