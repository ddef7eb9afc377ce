import { html, nothing, type TemplateResult } from 'lit';
import { customElement, property, state } from 'lit/decorators.js';
import { repeat } from 'lit/directives/repeat.js';
import { ChevronDown, ChevronRight, Ellipsis } from 'lucide';
import { fillGroups, FIRST_GROUPS, type Group, HOME_GROUP } from '../../common/workspace/layout.ts';
import { nano } from '../bridge/bridge.ts';
import '../ui/avatar.ts';
import { NanoElement } from '../ui/element.ts';
import { icon, iconButton } from '../ui/icon.ts';
import { Live } from '../ui/live.ts';
import { openMenu } from '../ui/menu.ts';
import { whenLoaded } from '../ui/states.ts';
import { attempt } from '../ui/toast.ts';
import { unreadBadge } from '../ui/unread-badge.ts';
import { groupMenu, itemMenu, moveItem, stepItem } from './actions.ts';
import { liveEntries, type WorkspaceEntry } from './entries.ts';
import { groupStyles, navigationRowStyles } from './groups.styles.ts';

/** Where a dragged entry would land: beside another, or else at the group's end. */
interface DropTarget {
  group: Group;
  item?: string;
  side?: 'before' | 'after';
}

/** The rooms and dialogues, in the user's own groups. */
@customElement('nano-workspace-groups')
export class WorkspaceGroups extends NanoElement {
  static override styles = [navigationRowStyles, groupStyles];

  /** The id of the room or person whose page is open. */
  @property() open?: string;
  @state() private target?: DropTarget;
  private dragged?: string;
  /** An entry moved by keyboard is drawn anew, and gets the focus back. */
  private moved?: string;
  private readonly entries = liveEntries(this);
  private readonly layout = new Live(this, {
    load: () => nano.workspace.groups(),
    on: ['workspace.changed'],
  });

  private get groups(): Group[] {
    return fillGroups(
      this.layout.value ?? FIRST_GROUPS,
      (this.entries.value ?? []).map(({ key }) => key),
    );
  }

  override updated(): void {
    if (this.moved) this.renderRoot.querySelector<HTMLElement>(`[data-key="${this.moved}"] a`)?.focus();
  }

  override render(): unknown {
    return whenLoaded(this.entries, (entries) => {
      const { groups } = this;
      const byKey = new Map(entries.map((entry) => [entry.key, entry]));
      return repeat(
        groups,
        ({ id }) => id,
        (group) => {
          return this.renderGroup(
            groups,
            group,
            group.items.flatMap((key) => byKey.get(key) ?? []),
          );
        },
      );
    });
  }

  private renderGroup(groups: Group[], group: Group, entries: WorkspaceEntry[]): TemplateResult {
    const { id, name, collapsed } = group;
    const shown = entries.filter(({ unread, chat }) => !collapsed || unread > 0 || chat.id === this.open);
    if (id === HOME_GROUP && entries.length === 0 && groups.length > 1) return html``;
    const isTarget = this.target?.group.id === id && !this.target.item;
    return html`<section
      class=${isTarget ? 'target' : ''}
      @dragover=${(event: DragEvent) => this.aim(event, group)}
      @drop=${this.drop}
    >
      <div class="group">
        <button
          class="quiet toggle"
          aria-expanded=${!collapsed}
          @click=${() => attempt(() => nano.workspace.setCollapsed(id, !collapsed))}
        >
          <span class="truncate">${name}</span>${icon(collapsed ? ChevronRight : ChevronDown)}
        </button>
        ${iconButton(Ellipsis, `More for ${name}`, (event) => openMenu(event, groupMenu(groups, group)))}
      </div>
      <ul aria-label=${name}>
        ${repeat(
          shown,
          ({ key }) => key,
          (entry) => this.renderEntry(entry),
        )}
      </ul>
      ${entries.length === 0 && !collapsed ? html`<p class="hint muted small">Nothing here yet</p>` : nothing}
    </section>`;
  }

  private renderEntry({ key, chat, name, avatar, link, unread }: WorkspaceEntry): TemplateResult {
    const menu = (event: Event): void => openMenu(event, itemMenu(this.groups, key));
    return html`<li
      data-key=${key}
      class=${(this.target?.item === key && this.target.side) || ''}
      @contextmenu=${menu}
    >
      <a
        class="entry"
        href=${link}
        aria-current=${chat.id === this.open ? 'page' : nothing}
        @dragstart=${() => (this.dragged = key)}
        @dragend=${() => (this.dragged = this.target = undefined)}
        @keydown=${(event: KeyboardEvent) => this.step(event, key)}
      >
        <nano-avatar ?square=${chat.kind === 'room'} .name=${name} .image=${avatar}></nano-avatar>
        <span class="grow truncate">${name}</span>${unreadBadge(unread)}
      </a>
      ${iconButton(Ellipsis, `More for ${name}`, menu)}
    </li>`;
  }

  private step(event: KeyboardEvent, key: string): void {
    if (!event.altKey || !['ArrowUp', 'ArrowDown'].includes(event.key)) return;
    event.preventDefault();
    this.moved = key;
    const release = (): void => void (this.moved = undefined);
    for (const type of ['pointerdown', 'keydown'])
      addEventListener(type, release, { once: true, capture: true });
    void attempt(() => stepItem(this.groups, key, event.key === 'ArrowUp' ? -1 : 1));
  }

  private aim(event: DragEvent, group: Group): void {
    if (!this.dragged) return;
    event.preventDefault();
    const row = (event.target as Element).closest('li');
    const box = row?.getBoundingClientRect();
    this.target = {
      group,
      item: row?.dataset.key,
      side: box && (event.y < box.y + box.height / 2 ? 'before' : 'after'),
    };
  }

  private drop(event: DragEvent): void {
    const { dragged, target } = this;
    if (!dragged || !target) return;
    event.preventDefault();
    if (target.item === dragged) return;
    const others = target.group.items.filter((item) => item !== dragged);
    const position = target.item
      ? others.indexOf(target.item) + (target.side === 'after' ? 1 : 0)
      : others.length;
    void attempt(() => moveItem(dragged, target.group, position));
  }
}
