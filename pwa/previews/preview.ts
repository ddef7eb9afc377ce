import { html, nothing, type PropertyValues, type TemplateResult } from 'lit';
import { customElement, property, query, state } from 'lit/decorators.js';
import { keyed } from 'lit/directives/keyed.js';
import { ArrowLeft, ChevronLeft, ChevronRight, Download, Ellipsis, FileX, Share2 } from 'lucide';
import type { Entry } from '../../common/drive/entry.ts';
import { displayName, joinPath, nameOf, parentOf } from '../../common/drive/path.ts';
import { hasCode } from '../../common/errors.ts';
import { formatSize } from '../../common/wording/amounts.ts';
import { nano } from '../bridge/bridge.ts';
import { folderHref, previewHref } from '../files/addresses.ts';
import { fileIcon } from '../files/file-icon.ts';
import { type Commands, commandsFor, menuOf, runCommand, type Stage } from '../files/operations/commands.ts';
import { BROKEN_EXPLANATION } from '../files/operations/details-dialog.ts';
import { navigate } from '../shell/address.ts';
import { formatDateTime } from '../ui/dates.ts';
import { NanoElement } from '../ui/element.ts';
import { icon, iconButton } from '../ui/icon.ts';
import { Live } from '../ui/live.ts';
import { openMenu } from '../ui/menu.ts';
import { emptyState, errorState } from '../ui/states.ts';
import { coverPage, isFocusInUse } from './cover-page.ts';
import { PreviewGestures } from './gestures.ts';
import { previewStyles } from './preview.styles.ts';
import { viewOf } from './views.ts';

/** One file over the whole window, with the way to the other files of its folder. */
@customElement('nano-preview')
export class Preview extends NanoElement {
  static override styles = previewStyles;

  @property({ attribute: false }) stage!: Stage;
  @property() path = '';
  @property({ type: Boolean }) editing = false;
  /** A link to one file has no folder to cover or to go back to. */
  @property({ type: Boolean, reflect: true }) alone = false;
  @property({ attribute: false }) siblings: readonly Entry[] = [];
  @state() private attempts = 0;
  @query('.preview') private readonly frame!: HTMLElement;
  private files: Entry[] = [];
  private position = -1;
  /** The entry that the editor opened. It stays while the file changes or goes, so that no typing is lost. */
  private edited?: Entry;
  private uncover?: () => void;
  private readonly gestures = new PreviewGestures(this);

  /** For a file that the listing does not have, or not yet. */
  private readonly lookup: Live<Entry | undefined> = new Live(this, {
    key: () => `${this.position < 0}/${this.path}`,
    on: ['drives.changed', 'rooms.changed'],
    load: async () => (this.position < 0 ? nano.drives.stat(this.stage.room, this.path) : undefined),
  });
  private readonly view = new Live(this, {
    key: () => this.entry && viewOf(this.entry),
    load: async () => void (await (this.entry && viewOf(this.entry).load())),
  });

  get commands(): Commands {
    const { entry, path } = this;
    if (!entry) return {};
    const arrived = (renamed: string): void => this.show(renamed);
    const neighbour = this.files[this.position + 1] ?? this.files[this.position - 1];
    const departed = (): void =>
      neighbour ? this.show(joinPath(parentOf(path), neighbour.name)) : this.close();
    return commandsFor({ ...this.stage, open: undefined, arrived, departed }, [{ path, entry }]);
  }

  private get entry(): Entry | undefined {
    return this.edited ?? this.files[this.position] ?? (this.lookup.error ? undefined : this.lookup.value);
  }

  step(by: number): void {
    const next = this.position < 0 ? undefined : this.files[this.position + by];
    if (next) this.show(joinPath(parentOf(this.path), next.name));
  }

  close(): void {
    if (this.alone) return;
    if ((history.state as { overFolder?: boolean } | null)?.overFolder) history.back();
    else navigate(folderHref(this.stage.room, parentOf(this.path)), { replace: true });
  }

  override connectedCallback(): void {
    super.connectedCallback();
    if (!this.alone) this.uncover = coverPage(this);
  }

  override disconnectedCallback(): void {
    super.disconnectedCallback();
    this.uncover?.();
  }

  override willUpdate(changed: PropertyValues<this>): void {
    if (changed.has('siblings')) this.files = this.siblings.filter(({ type }) => type === 'file');
    if (changed.has('siblings') || changed.has('path')) {
      const name = nameOf(this.path);
      this.position = this.files.findIndex((entry) => entry.name === name);
    }
    if (changed.has('path') || !this.editing) this.edited = undefined;
  }

  override updated(): void {
    const { entry, stage, path } = this;
    if (this.editing) this.edited = entry;
    if (entry?.type === 'folder') navigate(folderHref(stage.room, path), { replace: true });
    if (!isFocusInUse()) this.frame.focus();
  }

  override render(): TemplateResult {
    const { entry, path, gestures } = this;
    const name = displayName(entry?.name ?? nameOf(path));
    return html`<section class="preview" role="dialog" aria-labelledby="name" tabindex="-1">
      <header class="row">
        ${this.alone ? nothing : iconButton(ArrowLeft, 'Close the preview', () => this.close())}
        <span class="wide-only row">${fileIcon({ name, type: 'file' })}</span>
        <div class="grow">
          <h2 id="name" class="truncate" dir="auto" aria-live="polite">${name || 'Shared file'}</h2>
          <p class="small muted truncate">
            ${entry && `${formatSize(entry.size)} · ${formatDateTime(entry.modified)}`}
          </p>
        </div>
        ${this.renderSteps()} ${entry && !this.editing ? this.renderButtons() : nothing}
      </header>
      <div
        class="stage"
        @retry=${() => this.attempts++}
        @edit=${({ detail }: CustomEvent<EditRequest>) => this.show(detail.path, detail)}
        @touchstart=${gestures.touchBegan}
        @touchend=${gestures.touchEnded}
      >
        ${this.renderContent()}
      </div>
      <footer>${this.renderSteps()}</footer>
    </section>`;
  }

  private renderButtons(): TemplateResult {
    const { commands } = this;
    const { share, download } = commands;
    return html`${share ? html`<button class="wide-only" @click=${() => runCommand(share)}>${icon(Share2)} Share</button>` : nothing}
      <button
        class="download"
        aria-label="Download"
        ?hidden=${!download}
        @click=${() => runCommand(download)}
      >
        ${icon(Download)}<span class="wide-only">Download</span>
      </button>
      ${iconButton(Ellipsis, 'More actions', (event) => openMenu(event, menuOf(commands)))}`;
  }

  private renderSteps(): TemplateResult | typeof nothing {
    if (this.editing || this.position < 0 || this.files.length < 2) return nothing;
    return html`<div class="steps row small muted">
      ${iconButton(ChevronLeft, 'Previous file', () => this.step(-1))}
      <span>${(this.position + 1).toLocaleString('en')} of ${this.files.length.toLocaleString('en')}</span>
      ${iconButton(ChevronRight, 'Next file', () => this.step(1))}
    </div>`;
  }

  private renderContent(): unknown {
    const { entry, path, editing, lookup, view } = this;
    const { room, access } = this.stage;
    if (!entry && hasCode(lookup.error, 'not-found')) {
      return emptyState({
        icon: FileX,
        title: 'This file is gone',
        text: 'It was moved, renamed or deleted.',
      });
    }
    if (!entry) return lookup.error ? errorState(lookup.error, lookup.refresh) : nothing;
    if (entry.type === 'broken')
      return emptyState({ icon: FileX, title: 'This cannot be opened', text: BROKEN_EXPLANATION });
    if (view.error) return errorState(view.error, () => location.reload());
    if (!view.loaded || entry.type === 'folder') return nothing;
    const content = viewOf(entry).render({ room, path, entry }, { editable: access.canEdit, editing });
    return keyed([path, entry.version, this.attempts].join('/'), content);
  }

  /** It replaces the history entry, so that Back leaves the previews at once. */
  private show(path: string, { edit = false } = {}): void {
    const state: unknown = history.state;
    navigate(previewHref(this.stage.room, path, { edit }), { replace: true });
    history.replaceState(state, '');
  }
}

/** The detail of an `edit` event: a view asks to begin or to end editing. */
export interface EditRequest {
  path: string;
  edit: boolean;
}
