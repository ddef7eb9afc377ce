import { css, html, nothing, type PropertyValues, type TemplateResult } from 'lit';
import { customElement, property, query, state } from 'lit/decorators.js';
import { live } from 'lit/directives/live.js';
import { ArrowUp, ChevronRight, Folder, HardDrive, House } from 'lucide';
import type { FolderListing } from '../../common/agents/admin-operations.ts';
import { KeyedQueue } from '../../common/async/keyed-queue.ts';
import { NanoError } from '../../common/errors.ts';
import { nano } from '../bridge/bridge.ts';
import { Action } from '../ui/action.ts';
import { NanoElement } from '../ui/element.ts';
import { icon } from '../ui/icon.ts';
import { skeleton } from '../ui/states.ts';
import { withAccess } from './access.ts';

/** Walks through the folders of one of the account's computers. Emits `folder` with each path that it opens. */
@customElement('nano-folder-picker')
export class FolderPicker extends NanoElement {
  static override styles = css`
    :host {
      display: grid;
      grid-template-columns: minmax(0, 1fr);
      gap: 8px;
    }
    .folders {
      height: clamp(140px, 100dvh - 640px, 248px);
      padding: 4px;
      overflow-y: auto;
      border: 1px solid var(--border);
      border-radius: var(--radius);
      background: var(--surface);
    }
    .folders button {
      display: flex;
      justify-content: start;
      gap: 10px;
      width: 100%;
      padding: 0 8px;
      font-weight: 400;
      text-align: start;
      outline-offset: -2px;
    }
    .folders .icon-svg {
      color: var(--text-muted);
    }
    .folders .icon-svg:first-child {
      color: var(--accent-text);
    }
    .folders p {
      padding: 12px;
      text-align: center;
    }
  `;

  @property() agent = '';
  /** Where to begin. The home folder by default. */
  @property() start?: string;
  @state() private listing?: FolderListing;
  @state() private typed?: string;
  @query('.folders') private readonly list!: HTMLElement;
  private readonly opening = new Action(this);
  private readonly turns = new KeyedQueue();

  /** The open folder, or the one that was typed over it. Fails if it cannot be shared. */
  async chosen(): Promise<string> {
    const { path, refusal } = await this.load(this.typed ?? this.listing?.path);
    if (refusal) throw new NanoError('not-permitted', refusal);
    return path;
  }

  override willUpdate(changed: PropertyValues<this>): void {
    if (!changed.has('agent')) return;
    this.typed = this.start;
    this.listing = undefined;
    void this.open(this.start);
  }

  override render(): TemplateResult {
    const { listing } = this;
    const parent = listing?.parent;
    return html`<div class="row">
        <button
          type="button"
          class="icon"
          aria-label="Up one folder"
          title="Up one folder"
          ?disabled=${listing && !parent}
          @click=${() => this.open(parent)}
        >
          ${icon(ArrowUp)}
        </button>
        <input
          aria-label="Folder"
          autocomplete="off"
          autocapitalize="off"
          spellcheck="false"
          .value=${live(this.typed ?? listing?.path ?? '')}
          @input=${({ target }: InputEvent) => (this.typed = (target as HTMLInputElement).value)}
          @keydown=${this.openTyped}
        />
      </div>
      ${listing ? this.renderPlaces(listing) : nothing}
      <div
        class="folders"
        role="group"
        aria-label="Folders in it"
        tabindex="-1"
        aria-busy=${this.opening.busy}
      >
        ${listing ? this.renderFolders(listing) : this.opening.busy ? skeleton(4) : this.renderRetry()}
      </div>
      ${this.opening.renderError()}
      <p class="muted small">Open the folder that you want to share, or type its path.</p>`;
  }

  private renderFolders({ path, folders, omitted, separator }: FolderListing): TemplateResult {
    const prefix = path.endsWith(separator) ? path : path + separator;
    const enter = async (name: string): Promise<void> => {
      await this.open(prefix + name);
      this.list.focus(); // The button that had the focus is gone, or stands for another folder.
    };
    return html`${folders.map(
      (name) =>
        html`<button type="button" class="quiet" @click=${() => enter(name)}>
          ${icon(Folder)}<span class="grow truncate">${name}</span>${icon(ChevronRight)}
        </button>`,
    )}
    ${folders.length === 0 ? html`<p class="muted">No folders in here.</p>` : nothing}
    ${omitted > 0 ? html`<p class="muted">${omitted} more are not shown. Type a path to open one.</p>` : nothing}`;
  }

  private renderPlaces({ places }: FolderListing): TemplateResult | typeof nothing {
    if (places.length < 2) return nothing;
    return html`<div class="row wrap">
      ${places.map(
        ({ name, path }, at) =>
          html`<button type="button" class="quiet small" @click=${() => this.open(path)}>
            ${icon(at === 0 ? House : HardDrive)}${name}
          </button>`,
      )}
    </div>`;
  }

  private renderRetry(): TemplateResult {
    return html`<button type="button" class="quiet" @click=${() => this.open()}>
      ${icon(House)}Open the home folder
    </button>`;
  }

  private openTyped(event: KeyboardEvent): void {
    if (event.key !== 'Enter' || event.isComposing) return;
    event.preventDefault();
    void this.open(this.typed ?? this.listing?.path);
  }

  /** A folder that is asked for while another is opening waits its turn. */
  private open(path?: string): Promise<unknown> {
    return this.turns.run('', () => this.opening.run(() => this.load(path)));
  }

  private async load(path?: string): Promise<FolderListing> {
    const { typed } = this;
    // File managers copy a path with quotes around it.
    const wanted = path?.replace(/^\s*"(.*)"\s*$/, '$1') || undefined;
    const listing = await withAccess(this.agent, (access) => nano.agents.browse(access, wanted));
    this.listing = listing;
    if (this.typed === typed) this.typed = undefined;
    this.list.scrollTo(0, 0);
    this.emit('folder', listing.refusal ? undefined : listing.path);
    return listing;
  }
}
