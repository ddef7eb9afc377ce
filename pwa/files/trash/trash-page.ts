import { css, html, nothing, type TemplateResult } from 'lit';
import { customElement, property, state } from 'lit/decorators.js';
import { repeat } from 'lit/directives/repeat.js';
import { ArrowLeft, RotateCcw, Trash2 } from 'lucide';
import { TRASH_DAYS, type TrashItem } from '../../../common/drive/entry.ts';
import { displayName, nameOf, parentOf, quoted } from '../../../common/drive/path.ts';
import { counted, formatAge, formatSize } from '../../../common/wording/amounts.ts';
import { nano } from '../../bridge/bridge.ts';
import { navigate } from '../../shell/address.ts';
import { NanoElement } from '../../ui/element.ts';
import { icon, iconButton } from '../../ui/icon.ts';
import { Live } from '../../ui/live.ts';
import { confirm } from '../../ui/prompts.ts';
import { emptyState, whenLoaded } from '../../ui/states.ts';
import { attempt, toast } from '../../ui/toast.ts';
import { liveAccess } from '../access.ts';
import { folderHref } from '../addresses.ts';
import { fileIcon } from '../file-icon.ts';
import { describe, reportFailures, runBatch } from '../operations/batch.ts';

const PAGE_ITEMS = 100;
const FILTER_FROM = 8;

interface Trash {
  items: TrashItem[];
  usernames: Map<string, string>;
}

@customElement('nano-trash-page')
export class TrashPage extends NanoElement {
  static override styles = css`
    :host {
      height: 100%;
      overflow: auto;
    }
    .page {
      gap: 12px;
    }
    a.icon {
      margin-left: -8px;
    }
    h2 {
      outline: none;
    }
    li > :first-child {
      --icon-size: 22px;
    }
    .name {
      font-weight: 500;
    }
    @media (max-width: 560px) {
      li {
        gap: 8px;
      }
      .label {
        display: none;
      }
    }
  `;

  @property() room = '';
  @state() private filter = '';
  @state() private limit = PAGE_ITEMS;
  private readonly access = liveAccess(this);
  private readonly trash = new Live(this, {
    key: () => this.room,
    on: ['drives.changed', 'rooms.changed'],
    load: () => this.load(),
  });

  override render(): TemplateResult {
    const count = this.trash.value?.items.length ?? 0;
    const canEmpty = count > 0 && this.access.value?.isOwner;
    const empty = (): Promise<void> => this.destroy(`all ${counted(count, 'item')}`);
    return html`<div class="page">
      <header class="row">
        <a class="button icon" href=${folderHref(this.room, '')} aria-label="Back to the files"
          >${icon(ArrowLeft)}</a
        >
        <h2 class="grow" tabindex="-1">Trash</h2>
        ${canEmpty ? html`<button class="danger" @click=${empty}>Empty the trash</button>` : nothing}
      </header>
      ${whenLoaded(this.trash, (trash) => this.renderTrash(trash))}
    </div>`;
  }

  private renderTrash({ items, usernames }: Trash): TemplateResult {
    const rule = `Deleted and replaced files stay here for ${TRASH_DAYS} days.`;
    if (items.length === 0) return emptyState({ icon: Trash2, title: 'The trash is empty', text: rule });
    const filter = this.filter.trim().normalize().toLowerCase();
    const matches = items.filter(({ path }) => path.normalize().toLowerCase().includes(filter));
    const restoreAll = html`<button @click=${() => this.restore(matches)}>
      Restore ${counted(matches.length, 'item')}
    </button>`;
    return html`<p class="muted">${rule}</p>
      <div class="row" ?hidden=${items.length < FILTER_FROM && !filter}>
        <input
          type="search"
          aria-label="Filter by name or folder"
          placeholder="Filter by name or folder"
          @input=${({ target }: Event) => (this.filter = (target as HTMLInputElement).value)}
        />
        ${filter && matches.length > 1 ? restoreAll : nothing}
      </div>
      <ul class="list">
        ${repeat(
          matches.slice(0, this.limit),
          ({ id }) => id,
          (item) => this.renderItem(item, usernames),
        )}
      </ul>
      ${matches.length === 0 ? html`<p class="muted">Nothing in the trash matches.</p>` : nothing}
      ${matches.length > this.limit ? html`<button @click=${() => (this.limit += PAGE_ITEMS)}>Show older items</button>` : nothing}`;
  }

  private renderItem(item: TrashItem, usernames: Map<string, string>): TemplateResult {
    const name = displayName(nameOf(item.path));
    const who = usernames.get(item.by ?? '');
    const facts = [
      `${item.reason === 'replaced' ? 'Replaced' : 'Deleted'} ${formatAge(item.deleted)}${who ? ` by ${who}` : ''}`,
      parentOf(item.path) && `from ${displayName(parentOf(item.path))}`,
      item.type === 'file' && formatSize(item.size),
    ];
    return html`<li>
      ${fileIcon({ name, type: item.type })}
      <div class="grow">
        <div class="name truncate">${name}</div>
        <p class="small muted">${facts.filter(Boolean).join(' · ')}</p>
      </div>
      <button aria-label="Restore ${name}" @click=${() => this.restore([item])}>
        ${icon(RotateCcw)}<span class="label">Restore</span>
      </button>
      ${this.access.value?.isOwner ? iconButton(Trash2, `Delete ${name} for good`, () => this.destroy(quoted(name), item.id)) : nothing}
    </li>`;
  }

  private async load(): Promise<Trash> {
    const [items] = await Promise.all([
      nano.drives.trash(this.room),
      nano.drives.watch(this.room, '', { deep: true }),
    ]);
    const ids = new Set(items.flatMap(({ by }) => by ?? []));
    const profiles = await nano.accounts.profiles([...ids]).catch(() => []);
    return { items, usernames: new Map(profiles.map(({ id, username }) => [id, username])) };
  }

  private restore(items: TrashItem[]): Promise<void> {
    return attempt(async () => {
      const { room } = this;
      const { done, failed } = await runBatch('Restoring', items, ({ id }) => nano.drives.restore(room, id));
      const failures = failed.map(([{ path }, error]): [string, unknown] => [path, error]);
      reportFailures('restore', failures, () => this.restore(failed.map(([item]) => item)));
      const paths = done.map(([, placed]) => placed.path);
      if (paths.length === 0) return;
      const show = (): void => navigate(folderHref(room, parentOf(paths[0] ?? '')));
      toast(`Restored ${describe(paths)}.`, { action: { label: 'Show', run: show } });
      this.changed();
    });
  }

  private async destroy(what: string, id?: string): Promise<void> {
    const confirmed = await confirm({
      title: `Delete ${what} for good?`,
      text: 'This cannot be undone.',
      action: 'Delete for good',
      danger: true,
      run: () => nano.drives.emptyTrash(this.room, id),
    });
    if (confirmed) this.changed();
  }

  /** The row that had the focus is about to go. */
  private changed(): void {
    this.renderRoot.querySelector('h2')?.focus({ preventScroll: true });
    this.trash.refresh();
  }
}
