import { css, html, nothing, type TemplateResult } from 'lit';
import { customElement, property, query, state } from 'lit/decorators.js';
import { ArrowLeft, ChevronRight, FolderPlus } from 'lucide';
import type { Entry } from '../../../common/drive/entry.ts';
import { displayName, isWithin, joinPath, nameOf, parentOf } from '../../../common/drive/path.ts';
import { counted } from '../../../common/wording/amounts.ts';
import { nano } from '../../bridge/bridge.ts';
import { openDialog } from '../../ui/dialog.ts';
import { NanoElement } from '../../ui/element.ts';
import { icon, iconButton } from '../../ui/icon.ts';
import { Live } from '../../ui/live.ts';
import { whenLoaded } from '../../ui/states.ts';
import { fileIcon } from '../file-icon.ts';
import { askForNewFolder } from './naming.ts';

/** A longer list is narrowed down by typing. */
const MOST_SHOWN = 200;
const FILTER_FROM = 12;

export interface PickOptions {
  title: string;
  /** The label of the button that chooses the open folder. */
  action: string;
  /** `any` also lists files, and a click on one chooses it. */
  type?: 'folder' | 'any';
  /** The folder to start in. */
  start?: string;
  /** Folders that cannot be chosen, nor anything in them. */
  except?: string[];
  /** Offers to make a new folder. */
  canCreate?: boolean;
}

@customElement('nano-path-picker')
class PathPicker extends NanoElement {
  static override styles = css`
    .place {
      min-height: var(--control-height);
      outline: none;
    }
    .entries {
      height: min(300px, 42dvh);
      padding: 4px;
      overflow: auto;
      border: 1px solid var(--border);
      border-radius: var(--radius);
    }
    .entries button {
      width: 100%;
      padding: 0 8px;
      gap: 10px;
      outline-offset: -2px;
      text-align: start;
      --icon-size: 18px;
    }
    .entries > p {
      padding: 24px 8px;
      text-align: center;
    }
    .stack {
      gap: 10px;
    }
  `;

  @property() room = '';
  @property({ attribute: false }) options!: PickOptions;
  @property() folder = '';
  @state() private filter = '';
  @query('.place') private readonly place!: HTMLElement;
  private readonly listing = new Live(this, {
    key: () => this.folder,
    load: () => nano.drives.list(this.room, this.folder),
  });

  override render(): TemplateResult {
    const { folder, options } = this;
    const offered = this.listing.value?.entries.filter((entry) => this.offers(entry)) ?? [];
    return html`<div class="stack">
      <div class="place row" tabindex="-1">
        ${folder === '' ? nothing : iconButton(ArrowLeft, 'Folder above', () => this.enter(parentOf(folder)))}
        <h3 class="grow truncate">${folder === '' ? 'All files' : displayName(nameOf(folder))}</h3>
        ${options.canCreate ? html`<button class="quiet" @click=${this.create}>${icon(FolderPlus)} New folder</button>` : nothing}
      </div>
      <input
        type="search"
        aria-label="Filter by name"
        placeholder="Filter by name"
        ?hidden=${offered.length < FILTER_FROM}
        .value=${this.filter}
        @input=${({ target }: Event) => (this.filter = (target as HTMLInputElement).value)}
      />
      <div class="entries">${whenLoaded(this.listing, () => this.renderEntries(offered))}</div>
      <div class="actions">
        <button @click=${() => this.emit('close')}>Cancel</button>
        <button class="primary" @click=${() => this.emit('close', folder)}>${options.action}</button>
      </div>
    </div>`;
  }

  private renderEntries(offered: Entry[]): TemplateResult {
    const filter = this.filter.trim().normalize().toLowerCase();
    const matches = offered.filter(({ name }) => name.normalize().toLowerCase().includes(filter));
    if (matches.length === 0)
      return html`<p class="muted">${filter ? 'No name matches.' : 'Nothing more in here.'}</p>`;
    const hidden = matches.length - MOST_SHOWN;
    return html`${matches.slice(0, MOST_SHOWN).map((entry) => this.renderEntry(entry))}
    ${hidden > 0 ? html`<p class="muted">Type a name to find ${counted(hidden, 'other item')}.</p>` : nothing}`;
  }

  private renderEntry(entry: Entry): TemplateResult {
    const path = joinPath(this.folder, entry.name);
    const isFolder = entry.type === 'folder';
    return html`<button
      class="quiet"
      @click=${() => (isFolder ? this.enter(path) : this.emit('close', path))}
    >
      ${fileIcon(entry)}<span class="grow truncate">${displayName(entry.name)}</span>
      ${isFolder ? html`<span class="muted">${icon(ChevronRight)}</span>` : nothing}
    </button>`;
  }

  private offers({ name, type }: Entry): boolean {
    if (type !== 'folder') return type === 'file' && this.options.type === 'any';
    return !this.options.except?.some((folder) => isWithin(folder, joinPath(this.folder, name)));
  }

  /** The button that was pressed is about to go, and would take the focus with it. */
  private enter(folder: string): void {
    this.folder = folder;
    this.filter = '';
    this.place.focus();
  }

  private async create(): Promise<void> {
    const path = await askForNewFolder(this.room, this.folder);
    if (path !== undefined) this.enter(path);
  }
}

/** Lets the user choose a place in a room's drive. `''` is the top; undefined means that they gave up. */
export function pickPath(room: string, options: PickOptions): Promise<string | undefined> {
  const picker = Object.assign(new PathPicker(), { room, options, folder: options.start ?? '' });
  return openDialog<string>({ title: options.title, render: () => picker });
}
