import { css, html, nothing, type TemplateResult } from 'lit';
import { customElement, property, state } from 'lit/decorators.js';
import { RefreshCw } from 'lucide';
import type { LogName } from '../../common/agents/admin-operations.ts';
import type { AgentView } from '../../common/agents/agent-directory.ts';
import { type LogLine, parseLogLine } from '../../common/agents/log-lines.ts';
import { nano } from '../bridge/bridge.ts';
import { formatDateTime } from '../ui/dates.ts';
import { openDialog } from '../ui/dialog.ts';
import { NanoElement } from '../ui/element.ts';
import { iconButton } from '../ui/icon.ts';
import { Live } from '../ui/live.ts';
import { whenLoaded } from '../ui/states.ts';
import { unlock, withAccess } from './access.ts';

const SHOWN_LINES = 1000;

@customElement('nano-agent-logs')
export class AgentLogs extends NanoElement {
  static override styles = css`
    .lines {
      height: min(420px, 56dvh);
      overflow-y: auto;
    }
    .list > li {
      padding: 6px 0;
    }
  `;

  @property() agent = '';
  @state() private log: LogName = 'access';
  private readonly lines = new Live(this, { load: () => this.load(), key: () => this.log });

  override render(): TemplateResult {
    return html`<div class="stack">
      <div class="row">
        <select
          aria-label="Log"
          @change=${({ target }: Event) => (this.log = (target as HTMLSelectElement).value as LogName)}
        >
          <option value="access">Requests (access.log)</option>
          <option value="process">Status and errors (process.log)</option>
        </select>
        ${iconButton(RefreshCw, 'Refresh', this.lines.refresh)}
      </div>
      <div class="lines" tabindex="0" role="group" aria-label="Newest first">
        ${whenLoaded(this.lines, renderLines)}
      </div>
    </div>`;
  }

  /** Newest first, with names in place of ids. */
  private async load(): Promise<LogLine[]> {
    const text = await withAccess(this.agent, (access) => nano.agents.logs(access, this.log, SHOWN_LINES));
    const lines = text
      .map(parseLogLine)
      .filter((line) => !isRoutine(line))
      .reverse();
    const accounts = new Set(lines.flatMap(({ who }) => /^account:(.*)/.exec(who ?? '')?.[1] ?? []));
    const [people, rooms] = await Promise.all([nano.accounts.profiles([...accounts]), nano.rooms.list()]);
    const nameOf = (who: string): string =>
      people.find(({ id }) => who === `account:${id}`)?.username ??
      who.replace(/^link:(.{6}).*/, 'a guest (link $1)');
    return lines.map((line) => ({
      ...line,
      who: line.who && nameOf(line.who),
      room: rooms.find(({ id }) => id === line.room)?.name ?? line.room,
    }));
  }
}

/** This page's own looks at the computer would crowd out the rest. */
function isRoutine({ text, outcome }: LogLine): boolean {
  return outcome === 'ok' && ['agent.status', 'agent.check-access', 'agent.logs'].includes(text);
}

function renderLines(lines: LogLine[]): TemplateResult {
  if (lines.length === 0) return html`<p class="muted">Nothing yet.</p>`;
  return html`<ol class="list">
    ${lines.map(renderLine)}
  </ol>`;
}

function renderLine({ time, level, who, room, outcome, text }: LogLine): TemplateResult {
  const trouble = [outcome, level].find((word) => word && !['ok', 'info', 'debug'].includes(word));
  const details = [time && formatDateTime(Date.parse(time)), who, room];
  return html`<li>
    <div class="grow">
      <p>${text}</p>
      <p class="muted small">${details.filter(Boolean).join(' · ')}</p>
    </div>
    ${trouble ? html`<span class="badge ${trouble === 'warn' ? 'warning' : 'danger'}">${trouble}</span>` : nothing}
  </li>`;
}

export async function openLogsDialog({ id, name }: AgentView): Promise<void> {
  await unlock(id);
  await openDialog({
    title: `Logs of ${name}`,
    wide: true,
    render: () => html`<nano-agent-logs .agent=${id}></nano-agent-logs>`,
  });
}
