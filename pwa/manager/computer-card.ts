import { css, html, nothing, type TemplateResult } from 'lit';
import { customElement, property } from 'lit/decorators.js';
import { Ellipsis, Info, KeyRound, Monitor, Plus, ScrollText, Settings, Trash2, TriangleAlert } from 'lucide';
import type { AgentStatus } from '../../common/agents/admin-operations.ts';
import type { AgentView } from '../../common/agents/agent-directory.ts';
import { rivalClaims } from '../../common/agents/claims.ts';
import {
  describeAudience,
  describeIndex,
  describePlatform,
  describeRemoteAdmin,
} from '../../common/agents/wording.ts';
import { messageOf } from '../../common/errors.ts';
import type { RoomView } from '../../common/rooms/room-view.ts';
import { formatAge } from '../../common/wording/amounts.ts';
import { nano } from '../bridge/bridge.ts';
import { navigate, roomHref } from '../shell/address.ts';
import { NanoElement } from '../ui/element.ts';
import { icon, iconButton } from '../ui/icon.ts';
import { Live } from '../ui/live.ts';
import { openMenu } from '../ui/menu.ts';
import { skeleton } from '../ui/states.ts';
import { attempt } from '../ui/toast.ts';
import { addDrive, changeSettings, detachRoom, removeComputer, rotateSecrets } from './actions.ts';
import { openAttachDialog } from './attach-dialog.ts';
import { type DriveContext, driveStyles, renderDrive } from './drive-row.ts';
import { openLogsDialog } from './logs-dialog.ts';

/** Each look is a line in the computer's access log, so they are few unless the index is at work. */
const BUSY_POLL_MS = 3000;
const IDLE_POLL_MS = 60_000;

@customElement('nano-computer-card')
export class ComputerCard extends NanoElement {
  static override styles = [
    driveStyles,
    css`
      .emblem {
        display: grid;
        place-items: center;
        flex: none;
        width: 40px;
        height: 40px;
        margin-right: 4px;
        border-radius: 10px;
        background: var(--accent-soft);
        color: var(--accent-text);
      }
      dl {
        display: grid;
        grid-template-columns: repeat(auto-fit, minmax(190px, 1fr));
        gap: 12px;
        padding: 12px 14px;
        border-radius: var(--radius);
        background: var(--surface-sunken);
      }
    `,
  ];

  @property({ attribute: false }) agent!: AgentView;
  @property({ attribute: false }) agents: AgentView[] = [];
  @property({ attribute: false }) rooms: RoomView[] = [];
  /** The room for which a folder is being chosen. */
  @property() attachTo?: string;
  private poll?: ReturnType<typeof setTimeout>;
  private readonly status = new Live(this, {
    load: () => this.loadStatus(),
    on: ['rooms.changed'],
    key: () => `${this.agent.id} ${this.agent.online}`,
  });

  override disconnectedCallback(): void {
    super.disconnectedCallback();
    clearTimeout(this.poll);
  }

  override render(): TemplateResult {
    const { name, online, platform, lastSeen } = this.agent;
    const status = this.status.value;
    const about = [
      describePlatform(platform),
      status && `Nano ${status.version}`,
      !online && lastSeen && `Last seen ${formatAge(lastSeen)}`,
    ];
    return html`<section class="card stack" aria-labelledby="name">
      <header class="row">
        <span class="emblem">${icon(Monitor)}</span>
        <div class="grow">
          <h2 id="name">${name}</h2>
          <p class="muted small">${about.filter(Boolean).join(' · ')}</p>
        </div>
        <span class="badge ${online ? 'success' : ''}">${online ? 'Online' : 'Offline'}</span>
        ${iconButton(Ellipsis, `More for ${name}`, (event) => this.showMenu(event))}
      </header>
      ${status ? this.renderStatus(status) : this.renderAbsence()}
    </section>`;
  }

  private renderAbsence(): TemplateResult {
    const { id, online, refusal } = this.agent;
    const problem = refusal ?? (this.status.error === undefined ? undefined : messageOf(this.status.error));
    if (problem) return warning(problem);
    if (online) return skeleton(3);
    const rooms = this.rooms.filter(({ agent }) => agent?.id === id).map((room) => room.name);
    const waiting =
      rooms.length > 0 ? ` The files of ${new Intl.ListFormat('en').format(rooms)} return when it does.` : '';
    return html`<p class="muted">Switch it on and start Nano there to manage it.${waiting}</p>`;
  }

  private renderStatus(status: AgentStatus): TemplateResult {
    const closed = whyClosed(status);
    const context: DriveContext = {
      agent: this.agent,
      rooms: this.rooms,
      closed,
      act: (work) => void this.act(work),
      share: (path) => this.share(path),
    };
    const facts = [
      ['Serves', describeAudience(status)],
      ['Managing from here', describeRemoteAdmin(status)],
      ['Search index', describeIndex(status.index)],
    ];
    return html`${status.settingsProblem ? warning(status.settingsProblem) : nothing}
      ${this.renderRivals(status)}
      <dl>
        ${facts.map(
          ([term, fact]) =>
            html`<div>
              <dt class="muted small">${term}</dt>
              <dd>${fact}</dd>
            </div>`,
        )}
      </dl>
      ${[closed, ...status.index.notes].map((note) =>
        note ? html`<p class="row muted small">${icon(Info)}<span>${note}</span></p>` : nothing,
      )}
      <div class="stack tight">
        <div class="row">
          <h3 class="grow">Folders</h3>
          <button
            class="quiet"
            ?disabled=${closed !== undefined}
            @click=${() => this.act(() => this.addAndShare())}
          >
            ${icon(Plus)}Add a folder
          </button>
        </div>
        ${
          status.drives.length === 0
            ? html`<p class="muted">This computer shares nothing yet.</p>`
            : html`<ul class="list">
                ${status.drives.map((drive) => renderDrive(drive, context))}
              </ul>`
        }
      </div>`;
  }

  private renderRivals(status: AgentStatus): TemplateResult[] {
    return rivalClaims(this.agent.id, status, this.rooms).map(({ room, roomName, holder }) => {
      const other = this.agents.find(({ id }) => id === holder)?.name ?? 'another computer';
      const resolve = (): Promise<void> => this.act(() => detachRoom(this.agent, room, roomName));
      return warning(
        html`Two computers claim the room “${roomName}”. Its files come from ${other}, not from this one.
          <button class="link" @click=${resolve}>End this one’s claim</button>`,
      );
    });
  }

  private showMenu(event: Event): void {
    const { agent } = this;
    const status = this.status.value;
    // Until its status has come, all is offered: the computer says itself what it refuses.
    const offline = agent.online ? undefined : 'The computer is offline.';
    const unreachable = status ? whyUnreachable(status) : offline;
    const disabled = status ? whyClosed(status) : offline;
    const openSettings = async (): Promise<void> => {
      const present = status ?? (await this.loadStatus());
      if (present) await changeSettings(agent.id, present);
    };
    openMenu(event, [
      { label: 'Settings', icon: Settings, disabled, run: () => this.act(openSettings) },
      {
        label: 'Logs',
        icon: ScrollText,
        disabled: unreachable,
        run: () => this.act(() => openLogsDialog(agent)),
      },
      { label: 'Rotate secrets', icon: KeyRound, disabled, run: () => this.act(() => rotateSecrets(agent)) },
      'divider',
      { label: 'Remove computer', icon: Trash2, danger: true, run: () => removeComputer(agent) },
    ]);
  }

  private async addAndShare(): Promise<void> {
    const path = await addDrive(this.agent);
    this.status.refresh();
    if (path) await this.share(path);
  }

  private async share(path: string): Promise<void> {
    const room = await openAttachDialog(this.agent.id, path, this.attachTo);
    if (room && room === this.attachTo) navigate(roomHref(room, 'files'));
  }

  private async act(work: () => unknown): Promise<void> {
    await attempt(work);
    this.status.refresh();
  }

  private async loadStatus(): Promise<AgentStatus | undefined> {
    if (!this.agent.online) return undefined;
    let delay = BUSY_POLL_MS;
    try {
      const status = await nano.agents.status(this.agent.id);
      if (status.index.pending === 0) delay = IDLE_POLL_MS;
      return status;
    } finally {
      clearTimeout(this.poll);
      if (this.isConnected) this.poll = setTimeout(this.status.refresh, delay);
    }
  }
}

function warning(content: unknown): TemplateResult {
  return html`<p class="callout warning" role="status">${icon(TriangleAlert)}<span>${content}</span></p>`;
}

function whyUnreachable({ policy, passcode }: AgentStatus): string | undefined {
  if (policy === 'deny') return 'Manage it with “nano-share agent” in its own terminal.';
  if (policy === 'allow' || passcode === 'set') return undefined;
  return `To manage it from here, run “nano-share agent ${passcode === 'locked' ? 'unlock' : 'passcode'}” on it.`;
}

function whyClosed(status: AgentStatus): string | undefined {
  return (
    whyUnreachable(status) ??
    (status.readOnly ? 'Its remote.yml is read-only, so nothing can be changed.' : undefined)
  );
}
