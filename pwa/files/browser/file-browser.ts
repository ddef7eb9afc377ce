import { html, nothing, type PropertyValues, type TemplateResult } from 'lit';
import { customElement, property, query, state } from 'lit/decorators.js';
import { keyed } from 'lit/directives/keyed.js';
import type { Entry, Order } from '../../../common/drive/entry.ts';
import { joinPath, nameOf, parentOf, relativeTo } from '../../../common/drive/path.ts';
import { hasCode } from '../../../common/errors.ts';
import { counted } from '../../../common/wording/amounts.ts';
import '../../previews/preview.ts';
import { navigate } from '../../shell/address.ts';
import { NanoElement } from '../../ui/element.ts';
import { focusedElement } from '../../ui/focus.ts';
import { openMenu } from '../../ui/menu.ts';
import { skeleton, whenLoaded } from '../../ui/states.ts';
import { liveAccess } from '../access.ts';
import { entryHref, previewHref } from '../addresses.ts';
import '../list/file-list.ts';
import type { FileList, MenuRequest } from '../list/file-list.ts';
import type { Notes } from '../list/item-cells.ts';
import { Selection } from '../list/selection.ts';
import { type Commands, commandsFor, menuOf, type Stage } from '../operations/commands.ts';
import { showDetails } from '../operations/details-dialog.ts';
import { loadPreferences, orderAfterChoosing, type Preferences, savePreferences } from '../preferences.ts';
import './breadcrumbs.ts';
import { DragAndDrop } from './drag-and-drop.ts';
import { fileBrowserStyles } from './file-browser.styles.ts';
import { FolderListing } from './folder-listing.ts';
import { FolderSizes } from './folder-sizes.ts';
import { emptyFolder, folderFailure, savedListingNotice } from './folder-states.ts';
import { OfflineMarks } from './offline-marks.ts';
import { Shortcuts } from './shortcuts.ts';
import { backgroundMenu, selectionBar, type Toolbar, toolbarButtons } from './toolbar.ts';

const NO_ENTRIES: Entry[] = [];

/** A room's folder. A preview opens over it, so the folder is as it was when the preview closes. */
@customElement('nano-file-browser')
export class FileBrowser extends NanoElement {
  static override styles = fileBrowserStyles;

  @property() room = '';
  /** The folder, or with `previewing` a file in it. */
  @property() path = '';
  @property({ type: Boolean }) previewing = false;
  @property({ type: Boolean }) editing = false;
  @state() private preferences = loadPreferences();
  @query('nano-file-list') private readonly list!: FileList | null;

  selection = this.newSelection();
  private readonly access = liveAccess(this);
  private readonly contents = new FolderListing(this, () => ({
    room: this.room,
    path: this.folder,
    order: this.preferences.order,
  }));
  private readonly sizes = new FolderSizes(this);
  private readonly marks = new OfflineMarks(this, () => this.contents.listing?.offline !== undefined);
  private readonly drops = new DragAndDrop(this);
  private shown?: { room: string; folder: string };
  /** An entry to go to as soon as it is listed. */
  private awaited?: { name: string; select: boolean };

  constructor() {
    super();
    this.addController(new Shortcuts(this));
  }

  get folder(): string {
    return this.previewing ? parentOf(this.path) : this.path;
  }

  get acceptsDrops(): boolean {
    return (
      Boolean(this.access.value?.canEdit) && !this.previewing && !hasCode(this.contents.error, 'no-drive')
    );
  }

  get selectedPaths(): string[] {
    return this.selection.selected.map(({ name }) => joinPath(this.folder, name));
  }

  get selectionCommands(): Commands {
    return this.commandsFor(this.selection.selected);
  }

  override willUpdate(changed: PropertyValues<this>): void {
    const { room, folder, shown } = this;
    if (room !== shown?.room || folder !== shown.folder) {
      const cameFrom = room === shown?.room ? relativeTo(folder, shown.folder)?.split('/')[0] : undefined;
      this.awaited = cameFrom ? { name: cameFrom, select: false } : undefined;
      this.shown = { room, folder };
      this.selection = this.newSelection();
      this.sizes.reset();
    }
    if (this.previewing && changed.has('path')) this.awaited = { name: nameOf(this.path), select: false };
  }

  override updated(): void {
    const { list, awaited } = this;
    const isFile = this.access.value?.isOneFile || hasCode(this.contents.error, 'not-a-folder');
    if (isFile && !this.previewing) navigate(previewHref(this.room, this.path), { replace: true });
    // Opening a folder or closing a preview takes away the element that had the focus.
    const hasLostFocus = !this.previewing && focusedElement() === document.body;
    if (hasLostFocus) void list?.updateComplete.then(() => list.focus());
    if (list && awaited && this.selection.indexOf(awaited.name) >= 0) {
      this.awaited = undefined;
      void list.goTo(awaited.name, awaited);
    }
  }

  override render(): unknown {
    this.selection.follow(this.contents.listing?.entries ?? NO_ENTRIES);
    const { stage } = this;
    if (!stage) return whenLoaded(this.access, () => nothing);
    const preview = html`<nano-preview
      .stage=${stage}
      .path=${this.path}
      .alone=${stage.access.isOneFile}
      .editing=${this.editing && stage.access.canEdit}
      .siblings=${this.contents.listing?.entries ?? NO_ENTRIES}
    ></nano-preview>`;
    if (stage.access.isOneFile) return preview;
    return html`${this.renderFolder(this.toolbarOn(stage))}${this.previewing ? preview : nothing}`;
  }

  private renderFolder(toolbar: Toolbar): TemplateResult {
    const { room, folder, selection } = this;
    const { listing, error } = this.contents;
    const { access } = toolbar.stage;
    const summary =
      selection.size > 0 ? `${selection.size} selected` : listing && counted(listing.total, 'item');
    const content = listing?.total
      ? this.renderList(toolbar)
      : html`<div class="instead">${this.renderState(toolbar.stage)}</div>`;
    return html`<div class="folder">
      <div class="toolbar row" ?hidden=${hasCode(error, 'no-drive', 'not-permitted')}>
        <nano-breadcrumbs
          class="grow"
          .room=${room}
          .path=${folder}
          .top=${access.isGuest ? access.topName : 'All files'}
        ></nano-breadcrumbs>
        ${toolbarButtons(toolbar)}
      </div>
      ${listing ? savedListingNotice(listing) : nothing} ${keyed(`${room}/${folder}`, content)}
      ${selection.size > 0 ? selectionBar(selection, this.selectionCommands) : nothing}
      ${this.drops.renderHint()}
      <p class="visually-hidden" role="status">${summary}</p>
    </div>`;
  }

  private renderState(stage: Stage): TemplateResult {
    const { listing, error, refresh } = this.contents;
    if (listing) return emptyFolder(stage, this.folder);
    return error && !hasCode(error, 'not-a-folder')
      ? folderFailure(stage, this.folder, error, refresh)
      : skeleton(8);
  }

  private renderList(toolbar: Toolbar): TemplateResult {
    const { listing, order, isCurrent } = this.contents;
    const showMenu = ({ detail: { source, entries } }: CustomEvent<MenuRequest>): void =>
      openMenu(source, entries.length > 0 ? menuOf(this.commandsFor(entries)) : backgroundMenu(toolbar));
    const sort = ({ detail: by }: CustomEvent<Order['by']>): void =>
      toolbar.prefer({ order: orderAfterChoosing(by, this.preferences.order) });
    return html`<nano-file-list
      .room=${this.room}
      .folder=${this.folder}
      .entries=${listing?.entries}
      .count=${listing?.total}
      .layout=${this.preferences.layout}
      .order=${order}
      .selection=${this.selection}
      .notesOf=${(entry: Entry) => this.notesOf(entry)}
      .movable=${this.acceptsDrops}
      @open=${({ detail }: CustomEvent<Entry>) => this.open(detail)}
      @menu=${showMenu}
      @sort=${sort}
      @in-sight=${({ detail }: CustomEvent<Entry[]>) => this.sizes.want(isCurrent ? detail : [])}
    ></nano-file-list>`;
  }

  private get stage(): Stage | undefined {
    const access = this.access.value;
    return (
      access && {
        room: this.room,
        access,
        outage: this.contents.listing?.offline?.message,
        pinOver: (path) => this.marks.pinOver(path),
        open: (entry) => this.open(entry),
        arrived: (path) => {
          // With a selection, a finger's next tap would not open it.
          this.awaited = { name: nameOf(path), select: !matchMedia('(pointer: coarse)').matches };
          this.requestUpdate();
        },
        departed: () => this.selection.clear(),
      }
    );
  }

  private toolbarOn(stage: Stage): Toolbar {
    const prefer = (change: Partial<Preferences>): void => {
      this.preferences = { ...this.preferences, ...change };
      savePreferences(this.preferences);
    };
    return { stage, folder: this.folder, selection: this.selection, preferences: this.preferences, prefer };
  }

  private commandsFor(entries: Entry[]): Commands {
    const { stage, folder } = this;
    const targets = entries.map((entry) => ({ entry, path: joinPath(folder, entry.name) }));
    return stage && targets.length > 0 ? commandsFor(stage, targets) : {};
  }

  private notesOf(entry: Entry): Notes {
    return {
      keeping: this.marks.keeping(joinPath(this.folder, entry.name)),
      away: this.contents.listing?.offline !== undefined && this.marks.lacks(entry.name),
      size: entry.type === 'folder' ? this.sizes.describe(entry) : undefined,
    };
  }

  private open(entry: Entry): void {
    const path = joinPath(this.folder, entry.name);
    if (entry.type === 'broken') return void showDetails(this.room, path, entry);
    navigate(entryHref(this.room, path, entry));
    if (entry.type === 'file') history.replaceState({ overFolder: true }, '');
  }

  private newSelection(): Selection<Entry> {
    return new Selection(() => this.requestUpdate());
  }
}
