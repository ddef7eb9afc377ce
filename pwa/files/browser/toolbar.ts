import { html, nothing, type TemplateResult } from 'lit';
import {
  ArrowDownWideNarrow,
  ArrowUpNarrowWide,
  Download,
  Ellipsis,
  Keyboard,
  LayoutGrid,
  List,
  ListChecks,
  Plus,
  Trash2,
  Upload,
  X,
} from 'lucide';
import type { Entry, Order } from '../../../common/drive/entry.ts';
import { navigate, roomHref } from '../../shell/address.ts';
import { icon, iconButton } from '../../ui/icon.ts';
import { type MenuEntry, openMenu } from '../../ui/menu.ts';
import type { Selection } from '../list/selection.ts';
import {
  type Commands,
  creationCommands,
  folderCommands,
  menuOf,
  runCommand,
  type Stage,
  uploadCommands,
} from '../operations/commands.ts';
import { ORDER_LABELS, orderAfterChoosing, type Preferences } from '../preferences.ts';
import { showKeyList } from './key-list.ts';

export interface Toolbar {
  stage: Stage;
  folder: string;
  selection: Selection<Entry>;
  preferences: Preferences;
  prefer(change: Partial<Preferences>): void;
}

export function toolbarButtons(toolbar: Toolbar): TemplateResult {
  const { stage, preferences, prefer } = toolbar;
  const isGrid = preferences.layout === 'grid';
  const sortIcon = preferences.order.descending ? ArrowDownWideNarrow : ArrowUpNarrowWide;
  const switchLayout = (): void => prefer({ layout: isGrid ? 'list' : 'grid' });
  return html`${iconButton(sortIcon, 'Sort', (event) => openMenu(event, sortMenu(toolbar)))}
  ${iconButton(isGrid ? List : LayoutGrid, isGrid ? 'Show as a list' : 'Show as a grid', switchLayout)}
  ${iconButton(Ellipsis, 'More actions for this folder', (event) => openMenu(event, folderMenu(toolbar)))}
  ${stage.access.canEdit ? addButtons(toolbar) : nothing}
  ${stage.access.isGuest ? downloadAllButton(toolbar) : nothing}`;
}

/** For a right click beside the entries. */
export function backgroundMenu(toolbar: Toolbar): MenuEntry[] {
  return [...(toolbar.stage.access.canEdit ? addMenu(toolbar) : []), 'divider', ...folderMenu(toolbar)];
}

export function selectionBar(selection: Selection<Entry>, commands: Commands): TemplateResult {
  const { download, share, move, remove } = commands;
  const selectAll = { label: 'Select all', icon: ListChecks, run: () => selection.all() };
  const buttons = [download, share, move, remove].map((command) => {
    if (!command) return nothing;
    // The bar can appear under the pointer between the two clicks that open a row.
    const run = ({ detail: clicks }: MouseEvent): unknown => clicks <= 1 && runCommand(command);
    return html`<button class="quiet" aria-label=${command.label} @click=${run}>
      ${icon(command.icon)}<span class="wide-only">${command.label}</span>
    </button>`;
  });
  return html`<div class="selection-bar row" role="group" aria-label="Selection">
    ${iconButton(X, 'Clear the selection', () => selection.clear())}
    <span class="count truncate"
      >${selection.size.toLocaleString('en')}<span class="word"> selected</span></span
    >
    ${buttons}
    ${iconButton(Ellipsis, 'More actions for the selection', (event) => openMenu(event, [selectAll, 'divider', ...menuOf(commands)]))}
  </div>`;
}

/** A phone gets one floating button instead of the two. */
function addButtons(toolbar: Toolbar): TemplateResult {
  const { stage, folder } = toolbar;
  const offer = (entries: MenuEntry[]) => (event: Event) => openMenu(event, entries);
  return html`
    <button class="wide-only" aria-haspopup="menu" @click=${offer(creationCommands(stage, folder))}>
      ${icon(Plus)} New
    </button>
    <button class="wide-only primary" aria-haspopup="menu" @click=${offer(uploadCommands(stage, folder))}>
      ${icon(Upload)} Upload
    </button>
    <button
      class="floating add primary"
      aria-label="Add"
      aria-haspopup="menu"
      @click=${offer(addMenu(toolbar))}
    >
      ${icon(Plus)}
    </button>
  `;
}

/** What most guests came for. */
function downloadAllButton({ stage, folder }: Toolbar): TemplateResult {
  const [download] = folderCommands(stage, folder);
  return html`<button class="floating primary" @click=${() => runCommand(download)}>
    ${icon(Download)} Download all
  </button>`;
}

function addMenu({ stage, folder }: Toolbar): MenuEntry[] {
  return [...uploadCommands(stage, folder), 'divider', ...creationCommands(stage, folder)];
}

function folderMenu({ stage, folder }: Toolbar): MenuEntry[] {
  const hasKeyboard = matchMedia('(any-pointer: fine)').matches;
  return [
    ...folderCommands(stage, folder),
    'divider',
    stage.access.canEdit && {
      label: 'Trash',
      icon: Trash2,
      run: () => navigate(roomHref(stage.room, 'trash')),
    },
    hasKeyboard && { label: 'Keyboard shortcuts', icon: Keyboard, shortcut: '?', run: showKeyList },
  ];
}

function sortMenu({ preferences: { order }, prefer }: Toolbar): MenuEntry[] {
  const columns = (Object.keys(ORDER_LABELS) as Order['by'][]).map((by) => ({
    label: ORDER_LABELS[by],
    checked: by === order.by,
    run: () => by !== order.by && prefer({ order: orderAfterChoosing(by, order) }),
  }));
  const directions = [false, true].map((descending) => ({
    label: descending ? 'Descending' : 'Ascending',
    checked: descending === order.descending,
    run: () => prefer({ order: { ...order, descending } }),
  }));
  return [...columns, 'divider', ...directions];
}
