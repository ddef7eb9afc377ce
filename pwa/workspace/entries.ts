import type { ReactiveControllerHost } from 'lit';
import { type Chat, chatKey } from '../../common/chat/chat.ts';
import { nano } from '../bridge/bridge.ts';
import { href, roomHref } from '../shell/address.ts';
import { Live } from '../ui/live.ts';

/** A room or a dialogue, as the sidebar and the start page list it. */
export interface WorkspaceEntry {
  key: string;
  chat: Chat;
  name: string;
  avatar?: Uint8Array;
  link: string;
  unread: number;
  /** For a room. */
  members?: number;
  drive?: 'online' | 'offline';
}

export function liveEntries(host: ReactiveControllerHost): Live<WorkspaceEntry[]> {
  return new Live(host, { load: loadEntries, on: ['rooms.changed', 'chat.summaries', 'accounts.profiles'] });
}

async function loadEntries(): Promise<WorkspaceEntry[]> {
  const [rooms, summaries] = await Promise.all([nano.rooms.list(), nano.chat.summaries()]);
  const partners = summaries.filter(({ chat }) => chat.kind === 'dialogue').map(({ chat }) => chat.id);
  const unread = new Map(summaries.map((summary) => [chatKey(summary.chat), summary.unread]));
  const entry = (chat: Chat): Pick<WorkspaceEntry, 'key' | 'chat' | 'unread'> => {
    return { key: chatKey(chat), chat, unread: unread.get(chatKey(chat)) ?? 0 };
  };
  return [
    ...rooms.map(({ id, name, avatar, members, agent }): WorkspaceEntry => ({
      ...entry({ kind: 'room', id }),
      name,
      avatar,
      link: roomHref(id, agent ? 'files' : 'chat'),
      members: members.length,
      drive: agent && (agent.online ? 'online' : 'offline'),
    })),
    ...(await nano.accounts.profiles(partners)).map(({ id, username, avatar }) => ({
      ...entry({ kind: 'dialogue', id }),
      name: username,
      avatar,
      link: href(`dialogues/${id}`),
    })),
  ];
}
