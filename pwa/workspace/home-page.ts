import { css, html, nothing, type TemplateResult } from 'lit';
import { customElement } from 'lit/decorators.js';
import { FolderPlus, UsersRound } from 'lucide';
import { counted } from '../../common/wording/amounts.ts';
import '../rooms/invitations.ts';
import { href } from '../shell/address.ts';
import { MediaQuery } from '../shell/media-query.ts';
import '../ui/avatar.ts';
import { NanoElement } from '../ui/element.ts';
import { icon } from '../ui/icon.ts';
import { emptyState, whenLoaded } from '../ui/states.ts';
import { unreadBadge } from '../ui/unread-badge.ts';
import { newRoom } from './actions.ts';
import { liveEntries, type WorkspaceEntry } from './entries.ts';

const DRIVE_STATES = { online: 'Files online', offline: 'Computer offline' };

@customElement('nano-home-page')
export class HomePage extends NanoElement {
  static override styles = css`
    .page {
      max-width: 1000px;
    }
    ul {
      display: grid;
      grid-template-columns: repeat(auto-fill, minmax(min(100%, 280px), 1fr));
      gap: 12px;
      padding: 0;
      list-style: none;
    }
    .row > h2 {
      flex: 1 0 200px;
    }
    a.card {
      gap: 12px;
      padding: 16px;
      color: inherit;
      text-decoration: none;
      --avatar-size: 40px;
    }
    a.card:hover {
      border-color: var(--border-strong);
    }
    a.card .stack {
      gap: 0;
    }
  `;

  private readonly entries = liveEntries(this);
  private readonly sidebarHidden = new MediaQuery(this, '(max-width: 760px)');

  override render(): TemplateResult {
    return html`<div class="page">
      ${this.sidebarHidden.matches ? html`<nano-invitations></nano-invitations>` : nothing}
      ${whenLoaded(this.entries, renderEntries)}
    </div>`;
  }
}

function renderEntries(entries: WorkspaceEntry[]): TemplateResult {
  const actions = html`<a class="button primary" href=${href('welcome')}>${icon(FolderPlus)}Share a folder</a>
    <button @click=${newRoom}>${icon(UsersRound)}New room</button>`;
  if (entries.length === 0) {
    const text =
      'A room is where people chat and work on one folder. Make your own, or wait for an invitation.';
    return emptyState({ icon: UsersRound, title: 'No rooms yet', text, actions });
  }
  return html`<div class="row wrap">
      <h2>Rooms and people</h2>
      ${actions}
    </div>
    <ul>
      ${entries.map(renderEntry)}
    </ul>`;
}

function renderEntry({ chat, name, avatar, link, unread, members, drive }: WorkspaceEntry): TemplateResult {
  const facts = members
    ? `${counted(members, 'person', 'people')} · ${drive ? DRIVE_STATES[drive] : 'Chat only'}`
    : 'Dialogue';
  return html`<li>
    <a class="card row" href=${link}>
      <nano-avatar ?square=${chat.kind === 'room'} .name=${name} .image=${avatar}></nano-avatar>
      <span class="grow stack"
        ><strong class="truncate">${name}</strong><small class="muted truncate">${facts}</small></span
      >
      ${unreadBadge(unread)}
    </a>
  </li>`;
}
