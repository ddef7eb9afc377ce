import type { Entry } from '../../../common/drive/entry.ts';
import type { Selection } from './selection.ts';
import { TypeAhead } from './type-ahead.ts';
import type { Viewport } from './viewport.ts';

interface List {
  entries: readonly Entry[];
  selection: Selection<Entry>;
  viewport: Viewport;
  open(entry: Entry): void;
}

/** Keys that the page handles, and that so start no name. */
const PAGE_KEYS = ['/', '?'];

/** Moves through a list and selects in it by keyboard. */
export class ListKeys {
  private readonly typeAhead = new TypeAhead();

  constructor(private readonly list: List) {}

  /** Whether the key was one of the list's. */
  handle(event: KeyboardEvent): boolean {
    const { entries, selection } = this.list;
    const current = selection.indexOf(selection.cursor);
    const entry = entries[current];
    const withCommand = (event.ctrlKey || event.metaKey) && !event.getModifierState('AltGraph');

    if (event.key === ' ' && !this.typeAhead.isTyping(event.timeStamp)) {
      if (entry) selection.toggle(entry.name);
    } else if (event.key === 'Enter') {
      if (entry) this.list.open(entry);
    } else if (event.key.length === 1) {
      if (withCommand || PAGE_KEYS.includes(event.key)) return false;
      this.goTo(this.typeAhead.type(event.key, event.timeStamp, entries, current), 'select');
    } else {
      const target = event.altKey ? undefined : this.targetOf(event.key, current);
      if (target === undefined) return false;
      if (event.shiftKey) this.goTo(target, 'extend');
      else this.goTo(target, withCommand ? 'pass' : 'select');
    }
    return true;
  }

  /** The focus shows on a row, so arriving by Tab needs one that is in sight. */
  arrive(): void {
    const { selection, viewport } = this.list;
    const current = selection.indexOf(selection.cursor);
    this.goTo(current < 0 ? viewport.place.index : current, 'pass');
  }

  private targetOf(key: string, current: number): number | undefined {
    const { geometry } = this.list.viewport;
    const { columns } = geometry.shape;
    const last = this.list.entries.length - 1;
    if (key === 'Home') return 0;
    if (key === 'End') return last;
    const steps: Record<string, number> = {
      ArrowUp: -columns,
      ArrowDown: columns,
      PageUp: -geometry.itemsPerPage,
      PageDown: geometry.itemsPerPage,
      ...(columns > 1 && { ArrowLeft: -1, ArrowRight: 1 }),
    };
    const step = steps[key];
    if (step === undefined) return undefined;
    return Math.max(0, Math.min(last, current < 0 ? this.list.viewport.place.index : current + step));
  }

  private goTo(index: number | undefined, how: 'select' | 'extend' | 'pass'): void {
    const { entries, selection, viewport } = this.list;
    const name = index === undefined ? undefined : entries[index]?.name;
    if (index === undefined || name === undefined) return;
    if (how === 'select') selection.only(name);
    else if (how === 'extend') selection.extendTo(name);
    else selection.moveCursor(name);
    viewport.show(index);
  }
}
