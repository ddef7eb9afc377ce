import { html, nothing, type TemplateResult } from 'lit';
import { FolderOpen } from 'lucide';
import { displayName, parentOf, splitPath } from '../../common/drive/path.ts';
import type { FileHit, MessageHit, Reason, RoomHit, Snippet } from '../../common/search/results.ts';
import { formatSize } from '../../common/wording/amounts.ts';
import { entryHref, folderHref } from '../files/addresses.ts';
import { fileIcon } from '../files/file-icon.ts';
import { href, roomHref } from '../shell/address.ts';
import '../ui/avatar.ts';
import { formatDateTime, formatDay } from '../ui/dates.ts';
import { icon } from '../ui/icon.ts';

const WHY: Record<Reason, string> = {
  name: 'Name',
  content: 'Content',
  'name-and-content': 'Name and content',
  filter: 'Filter',
};

export interface Person {
  username: string;
  avatar?: Uint8Array;
}

export function fileRow(hit: FileHit): TemplateResult {
  const { room, roomName, path, type, name, reason, snippet, size, modified } = hit;
  const place = [roomName, ...splitPath(displayName(parentOf(path)))].join(' › ');
  const facts = type === 'file' ? ` · ${formatSize(size)} · ${formatDay(modified)}` : '';
  const entry = { name: name.text, type };
  const label = `Open the folder of ${name.text}`;
  return html`<li>
    <a class="hit" href=${entryHref(room, path, entry)}>
      <span class="emblem">${fileIcon(entry)}</span>
      <span class="grow body">
        <span class="row">
          <span class="title truncate"><bdi>${marked(name)}</bdi></span>
          <span class="badge"><span class="visually-hidden">Matched by: </span>${WHY[reason]}</span>
        </span>
        ${reason.endsWith('content') ? passage(snippet) : nothing}
        <small class="muted truncate"><bdi>${place}</bdi><span class="facts">${facts}</span></small>
      </span>
    </a>
    ${
      path === ''
        ? nothing
        : html`<a
            class="button icon"
            href=${folderHref(room, parentOf(path))}
            aria-label=${label}
            title="Open its folder"
          >
            ${icon(FolderOpen)}
          </a>`
    }
  </li>`;
}

export function roomRow({ room, name }: RoomHit): TemplateResult {
  return html`<li>
    <a class="hit" href=${roomHref(room)}>
      <span class="emblem"><nano-avatar square .name=${name.text}></nano-avatar></span>
      <span class="title truncate single"><bdi>${marked(name)}</bdi></span>
    </a>
  </li>`;
}

export function messageRow(hit: MessageHit, people: Map<string, Person>): TemplateResult {
  const { chat, roomName, index, time, snippet } = hit;
  const nameOf = (id: string): string => people.get(id)?.username ?? 'Someone';
  const at = { message: String(index) };
  const target = chat.kind === 'room' ? roomHref(chat.id, 'chat', '', at) : href(`dialogues/${chat.id}`, at);
  return html`<li>
    <a class="hit" href=${target}>
      <span class="emblem">
        <nano-avatar .name=${nameOf(hit.author)} .image=${people.get(hit.author)?.avatar}></nano-avatar>
      </span>
      <span class="grow body">
        <span class="title truncate">${nameOf(hit.author)}</span>
        ${passage(snippet)}
        <small class="muted truncate"
          ><bdi>${roomName ?? `With ${nameOf(chat.id)}`}</bdi> · ${formatDateTime(time)}</small
        >
      </span>
    </a>
  </li>`;
}

function passage(snippet: Snippet): TemplateResult {
  return html`<span class="passage" dir="auto">${marked(snippet)}</span>`;
}

function marked({ text, marks }: Snippet): unknown[] {
  const parts: unknown[] = [];
  let at = 0;
  for (const [start, end] of marks) {
    if (start < at || end <= start) continue;
    parts.push(text.slice(at, start), html`<mark>${text.slice(start, end)}</mark>`);
    at = end;
  }
  return [...parts, text.slice(at)];
}
