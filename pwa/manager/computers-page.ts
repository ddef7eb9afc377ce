import { css, html, nothing, type TemplateResult } from 'lit';
import { customElement, property } from 'lit/decorators.js';
import { repeat } from 'lit/directives/repeat.js';
import { FolderPlus, Monitor, Plus } from 'lucide';
import type { AgentView } from '../../common/agents/agent-directory.ts';
import { nano } from '../bridge/bridge.ts';
import { NanoElement } from '../ui/element.ts';
import { icon } from '../ui/icon.ts';
import { Live } from '../ui/live.ts';
import { emptyState, whenLoaded } from '../ui/states.ts';
import { attempt } from '../ui/toast.ts';
import { explainPairing } from './actions.ts';
import './computer-card.ts';

/** The manager: the account's computers, and what each shares. */
@customElement('nano-computers-page')
export class ComputersPage extends NanoElement {
  static override styles = css`
    :host {
      overflow-y: auto;
    }
  `;

  /** A room that sent its owner here for a folder. */
  @property() attachTo: string | null = null;
  private readonly agents = new Live(this, { load: () => nano.agents.list(), on: ['agents.changed'] });
  private readonly rooms = new Live(this, { load: () => nano.rooms.list(), on: ['rooms.changed'] });

  override render(): TemplateResult {
    return html`<div class="page">
      <div class="row wrap" ?hidden=${!this.agents.value?.length}>
        <p class="grow muted">Your shared folders stay on these computers.</p>
        ${this.renderAddButton()}
      </div>
      ${whenLoaded(this.agents, (agents) => whenLoaded(this.rooms, () => this.renderAgents(agents)))}
    </div>`;
  }

  private renderAgents(agents: AgentView[]): TemplateResult {
    if (agents.length === 0) {
      return emptyState({
        icon: Monitor,
        title: 'No computer yet',
        text: 'Add the one that holds your folders. Nothing is uploaded in advance, and it opens no port.',
        actions: this.renderAddButton('primary'),
      });
    }
    const rooms = this.rooms.value ?? [];
    const asking = rooms.find(({ id }) => id === this.attachTo);
    const request = html`<p class="callout accent">
      ${icon(FolderPlus)}<span
        >Add a folder for <strong>${asking?.name}</strong>, or share one that is listed.</span
      >
    </p>`;
    return html`${asking ? request : nothing}
    ${repeat(
      agents,
      ({ id }) => id,
      (agent) =>
        html`<nano-computer-card
          .agent=${agent}
          .agents=${agents}
          .rooms=${rooms}
          .attachTo=${asking?.id}
        ></nano-computer-card>`,
    )}`;
  }

  private renderAddButton(look = ''): TemplateResult {
    return html`<button class=${look} @click=${() => attempt(explainPairing)}>
      ${icon(Plus)}Add a computer
    </button>`;
  }
}
