export const MAX_GROUPS = 100;
export const MAX_GROUP_NAME_LENGTH = 100;

/** The group that holds whatever is in no other. It can be renamed and moved, but not removed. */
export const HOME_GROUP = 'home';

export interface Group {
  id: string;
  name: string;
  collapsed: boolean;
  /** Rooms and dialogues in their order, each as its `chatKey`. */
  items: string[];
}

export const FIRST_GROUPS: Group[] = [{ id: HOME_GROUP, name: 'Ungrouped', collapsed: false, items: [] }];

/** The groups with exactly the `present` items. New ones join the end of the home group. */
export function fillGroups(groups: Group[], present: string[]): Group[] {
  const unplaced = new Set(present);
  const filled = groups.map((group) => ({
    ...group,
    items: group.items.filter((item) => unplaced.delete(item)),
  }));
  filled.find(({ id }) => id === HOME_GROUP)?.items.push(...unplaced);
  return filled;
}

/** `list` with `item` at `position`, counted without the item itself. */
export function placed<T>(list: T[], item: T, position: number): T[] {
  return list.filter((other) => other !== item).toSpliced(Math.max(0, position), 0, item);
}
