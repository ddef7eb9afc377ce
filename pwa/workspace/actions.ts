import {
  ArrowDown,
  ArrowUp,
  FolderInput,
  FolderPlus,
  FolderTree,
  MessageSquarePlus,
  Pencil,
  Trash2,
  UsersRound,
} from 'lucide';
import { type Group, HOME_GROUP, placed } from '../../common/workspace/layout.ts';
import { nano } from '../bridge/bridge.ts';
import { href, navigate } from '../shell/address.ts';
import type { MenuEntry } from '../ui/menu.ts';
import { ask } from '../ui/prompts.ts';

export async function newRoom(): Promise<void> {
  await (await import('../rooms/new-room-dialog.ts')).openNewRoomDialog();
}

async function newDialogue(): Promise<void> {
  await ask({
    title: 'Message someone',
    label: 'Their username',
    action: 'Open',
    run: async (username) => navigate(href(`dialogues/${(await nano.trust.resolve(username)).id}`)),
  });
}

function newGroup(): Promise<unknown> {
  return ask({
    title: 'New group',
    label: 'Name',
    action: 'Create',
    run: (name) => nano.workspace.addGroup(name),
  });
}

export const CREATE_MENU: MenuEntry[] = [
  { label: 'Share a folder', icon: FolderPlus, run: () => navigate(href('welcome')) },
  { label: 'New room', icon: UsersRound, run: newRoom },
  { label: 'Message someone', icon: MessageSquarePlus, run: newDialogue },
  'divider',
  { label: 'New group', icon: FolderTree, run: newGroup },
];

export function moveItem(item: string, group: Group, position: number): Promise<void> {
  return nano.workspace.arrange(group.id, placed(group.items, item, position));
}

/** One step up or down, into the next group at a group's end. */
export async function stepItem(groups: Group[], item: string, step: -1 | 1): Promise<void> {
  const at = groups.findIndex(({ items }) => items.includes(item));
  const [group, neighbour] = [groups[at], groups[at + step]];
  if (!group) return;
  const position = group.items.indexOf(item) + step;
  if (position >= 0 && position < group.items.length) await moveItem(item, group, position);
  else if (neighbour) await moveItem(item, neighbour, step < 0 ? neighbour.items.length : 0);
}

export function itemMenu(groups: Group[], item: string): MenuEntry[] {
  const elsewhere = groups.filter(({ items }) => !items.includes(item));
  return [
    { label: 'Move up', icon: ArrowUp, shortcut: 'Alt ↑', run: () => stepItem(groups, item, -1) },
    { label: 'Move down', icon: ArrowDown, shortcut: 'Alt ↓', run: () => stepItem(groups, item, 1) },
    'divider',
    ...elsewhere.map((group) => ({
      label: `Move to ${group.name}`,
      icon: FolderInput,
      run: () => moveItem(item, group, group.items.length),
    })),
  ];
}

export function groupMenu(groups: Group[], group: Group): MenuEntry[] {
  const { id, name } = group;
  const at = groups.indexOf(group);
  const rename = (): Promise<unknown> =>
    ask({
      title: 'Rename group',
      label: 'Name',
      value: name,
      action: 'Rename',
      run: (to) => nano.workspace.renameGroup(id, to),
    });
  return [
    { label: 'Rename', icon: Pencil, run: rename },
    at > 0 && { label: 'Move up', icon: ArrowUp, run: () => nano.workspace.moveGroup(id, at - 1) },
    at < groups.length - 1 && {
      label: 'Move down',
      icon: ArrowDown,
      run: () => nano.workspace.moveGroup(id, at + 1),
    },
    id !== HOME_GROUP && {
      label: 'Remove group',
      icon: Trash2,
      danger: true,
      run: () => nano.workspace.removeGroup(id),
    },
  ];
}
