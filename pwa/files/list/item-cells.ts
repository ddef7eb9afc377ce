import { html, nothing, type TemplateResult } from 'lit';
import {
  Check,
  CircleAlert,
  CircleArrowDown,
  CircleCheck,
  CloudOff,
  Ellipsis,
  type IconNode,
  Link2,
} from 'lucide';
import type { Entry } from '../../../common/drive/entry.ts';
import { displayName } from '../../../common/drive/path.ts';
import { formatSize } from '../../../common/wording/amounts.ts';
import { formatDateTime, formatDay } from '../../ui/dates.ts';
import { icon } from '../../ui/icon.ts';
import { entryHref } from '../addresses.ts';
import './thumbnail.ts';

/** How far "Keep offline" has got. */
export type Keeping = 'saving' | 'kept' | 'incomplete';

/** What the page knows about an entry besides the listing. */
export interface Notes {
  keeping?: Keeping;
  /** The drive is out of reach and this device has no copy. */
  away: boolean;
  /** A folder's size in words, once it is measured. */
  size?: string;
}

export interface Item {
  room: string;
  path: string;
  entry: Entry;
  notes: Notes;
}

const CANNOT_OPEN = 'Cannot be opened';
const KEEPING_MARKS: Record<Keeping, Parameters<typeof mark>> = {
  saving: [CircleArrowDown, 'Being saved for offline use'],
  kept: [CircleCheck, 'Kept offline', 'kept'],
  incomplete: [CircleAlert, 'Not all saved for offline use. See Settings, Storage.'],
};

const tick = html`<span class="tick">${icon(Check)}</span>`;
const pickCell = html`<span class="pick" role="presentation">${tick}</span>`;

export function wideRowCells(item: Item): TemplateResult {
  const { entry } = item;
  return html`<span class="pick" role="gridcell">${tick}</span>
    <span class="title" role="gridcell">${thumbnail(item, 128)}${nameWithMarks(item)}</span>
    <span class="fact truncate" role="gridcell">
      ${entry.type === 'broken' ? CANNOT_OPEN : formatDateTime(entry.modified)}
    </span>
    <span class="fact size" role="gridcell">${sizeOf(item)}</span>
    <span class="more" role="gridcell">${moreButton(entry)}</span>`;
}

export function compactRowCells(item: Item, selecting: boolean): TemplateResult {
  return html`<span class="title" role="gridcell">${thumbnail(item, 128)}${caption(item)}</span>
    ${selecting ? pickCell : html`<span class="more" role="gridcell">${moreButton(item.entry)}</span>`}`;
}

export function tileCells(item: Item): TemplateResult {
  return html`${pickCell}
    <span class="picture" role="presentation">${thumbnail(item, 512)}</span>
    <span class="title" role="gridcell">${caption(item)}</span>
    <span class="more" role="gridcell">${moreButton(item.entry)}</span>`;
}

function thumbnail({ room, path, entry }: Item, pixels: number): TemplateResult {
  return html`<nano-thumbnail
    .room=${room}
    .path=${path}
    .entry=${entry}
    .pixels=${pixels}
  ></nano-thumbnail>`;
}

function caption(item: Item): TemplateResult {
  const { entry } = item;
  const facts = entry.type === 'broken' ? [CANNOT_OPEN] : [formatDay(entry.modified), sizeOf(item)];
  return html`<div class="grow">
    ${nameWithMarks(item)}
    <div class="fact truncate">${facts.filter(Boolean).join(' · ')}</div>
  </div>`;
}

function nameWithMarks({ room, path, entry, notes }: Item): TemplateResult {
  const name = displayName(entry.name);
  const address = entry.type === 'broken' ? nothing : entryHref(room, path, entry);
  // Spaces in a name are kept as they are, so none may surround it here.
  // prettier-ignore
  const link = html`<a class="name truncate" dir="auto" tabindex="-1" draggable="false" title=${name} href=${address}>${name}</a>`;
  return html`<span class="row">
    ${link} ${entry.link ? mark(Link2, 'Symbolic link') : nothing}
    ${notes.keeping ? mark(...KEEPING_MARKS[notes.keeping]) : nothing}
    ${notes.away ? mark(CloudOff, 'Not saved on this device') : nothing}
  </span>`;
}

function mark(node: IconNode, label: string, tone = ''): TemplateResult {
  return html`<span class="mark ${tone}" role="img" aria-label=${label} title=${label}>${icon(node)}</span>`;
}

function sizeOf({ entry, notes }: Item): string {
  return entry.type === 'file' ? formatSize(entry.size) : (notes.size ?? '');
}

function moreButton(entry: Entry): TemplateResult {
  const label = `More actions for ${displayName(entry.name)}`;
  return html`<button class="icon" tabindex="-1" aria-haspopup="menu" aria-label=${label}>
    ${icon(Ellipsis)}
  </button>`;
}
