import type { IconNode } from 'lucide';

export interface MenuItem {
  label: string;
  icon?: IconNode;
  /** A failure is shown as a toast. */
  run(): unknown;
  danger?: boolean;
  /** Why the item is off. It is shown under the label. */
  disabled?: string;
  checked?: boolean;
  shortcut?: string;
}

/** Entries that are false or undefined are left out, so that a list can hold conditions. */
export type MenuEntry = MenuItem | 'divider' | false | undefined;

/** Opens a menu for a button's click, for a `contextmenu` event at the pointer, or under an element. */
export function openMenu(source: Event | Element, entries: MenuEntry[]): void {
  const anchor = anchorOf(source);
  if (source instanceof Event) source.preventDefault();
  void import('./menu-popup.ts').then(({ showMenu }) => showMenu(anchor, entries));
}

function anchorOf(source: Event | Element): DOMRect {
  if (source instanceof Element) return source.getBoundingClientRect();
  if (source instanceof MouseEvent && source.type === 'contextmenu') return new DOMRect(source.x, source.y);
  return (source.currentTarget as Element).getBoundingClientRect();
}
