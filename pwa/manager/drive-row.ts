import { css, type CSSResult, html, nothing, type TemplateResult } from 'lit';
import { Ellipsis, Folder, Share2, Trash2, Unlink } from 'lucide';
import type { DriveStatus } from '../../common/agents/admin-operations.ts';
import type { AgentView } from '../../common/agents/agent-directory.ts';
import { folderName } from '../../common/agents/wording.ts';
import type { RoomView } from '../../common/rooms/room-view.ts';
import { roomHref } from '../shell/address.ts';
import { icon, iconButton } from '../ui/icon.ts';
import { type MenuItem, openMenu } from '../ui/menu.ts';
import { deleteDrive, detachRoom } from './actions.ts';

export interface DriveContext {
  agent: AgentView;
  rooms: RoomView[];
  /** Why nothing can be changed from here. */
  closed?: string;
  /** Runs a change, shows its failure, and looks at the computer again. */
  act(work: () => unknown): void;
  share(path: string): Promise<void>;
}

export const driveStyles: CSSResult = css`
  .list > .drive {
    align-items: start;
    gap: 8px;
  }
  .drive > .icon-svg {
    margin: 2px 4px 0 0;
    color: var(--accent-text);
  }
  @media (max-width: 560px) {
    .drive > .share {
      display: none;
    }
  }
`;

export function renderDrive(drive: DriveStatus, context: DriveContext): TemplateResult {
  const { agent, closed, act, share } = context;
  const name = folderName(drive.path);
  const rooms = drive.rooms.map((room) => ({
    ...room,
    name: context.rooms.find(({ id }) => id === room.id)?.name,
  }));
  const detachments = rooms.map(({ id, name: roomName = 'a deleted room' }): MenuItem => ({
    label: `Take out of ${roomName}`,
    icon: Unlink,
    disabled: closed,
    run: () => act(() => detachRoom(agent, id, roomName)),
  }));
  const sharing: MenuItem = {
    label: 'Share in a room',
    icon: Share2,
    disabled: closed,
    run: () => act(() => share(drive.path)),
  };
  const removal: MenuItem = {
    label: 'Stop sharing this folder',
    icon: Trash2,
    danger: true,
    disabled: closed,
    run: () => act(() => deleteDrive(agent.id, drive.path)),
  };
  return html`<li class="drive">
    ${icon(Folder)}
    <div class="grow stack tight">
      <p><strong>${name}</strong></p>
      <p class="muted small">${drive.path}</p>
      ${drive.problem ? html`<p class="error small">${drive.problem}</p>` : nothing}
      ${rooms.length === 0 ? html`<p class="muted small">In no room yet</p>` : rooms.map(renderRoom)}
    </div>
    <button
      class="share"
      aria-label="Share ${name} in a room"
      ?disabled=${closed !== undefined}
      @click=${sharing.run}
    >
      Share
    </button>
    ${iconButton(Ellipsis, `More for ${name}`, (event) => openMenu(event, [sharing, ...detachments, removal]))}
  </li>`;
}

function renderRoom({ id, name, problem }: DriveStatus['rooms'][number] & { name?: string }): TemplateResult {
  const label = name === undefined ? 'a deleted room' : html`<a href=${roomHref(id, 'files')}>${name}</a>`;
  return html`<p class="small">
    In ${label} ${problem ? html`<span class="muted">· ${problem}</span>` : nothing}
  </p>`;
}
