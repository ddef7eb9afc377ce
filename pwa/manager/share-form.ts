import { html, nothing, type TemplateResult } from 'lit';
import { customElement, property, query, state } from 'lit/decorators.js';
import type { AgentView } from '../../common/agents/agent-directory.ts';
import { folderName } from '../../common/agents/wording.ts';
import { nano } from '../bridge/bridge.ts';
import { Action } from '../ui/action.ts';
import { NanoElement } from '../ui/element.ts';
import { withAccess } from './access.ts';
import './folder-picker.ts';
import type { FolderPicker } from './folder-picker.ts';

/** Chooses a folder and makes a room that shows it. Emits `shared` with the room's id. */
@customElement('nano-share-folder-form')
export class ShareFolderForm extends NanoElement {
  /** The computers to choose from. */
  @property({ attribute: false }) agents: AgentView[] = [];
  @property() folder?: string;
  @state() private chosen?: string;
  @state() private suggestedName = '';
  @query('nano-folder-picker') private readonly picker!: FolderPicker;
  private readonly sharing = new Action(this);

  override render(): TemplateResult {
    return html`<form class="stack" @submit=${this.sharing.submit((field) => this.share(field('name')))}>
      ${this.agents.length > 1 ? this.renderChoice() : nothing}
      <nano-folder-picker
        .agent=${this.agent}
        .start=${this.folder}
        @folder=${this.opened}
      ></nano-folder-picker>
      <label class="field">
        Room name
        <input name="name" autocomplete="off" placeholder=${this.suggestedName || nothing} />
        <small>Only you are in the room until you invite people.</small>
      </label>
      ${this.sharing.renderError()}
      <div class="actions"><slot></slot>${this.sharing.renderSubmit('Share this folder')}</div>
    </form>`;
  }

  private get agent(): string {
    return this.chosen ?? this.agents[0]?.id ?? '';
  }

  private renderChoice(): TemplateResult {
    return html`<label class="field">
      Computer
      <select @change=${({ target }: Event) => (this.chosen = (target as HTMLSelectElement).value)}>
        ${this.agents.map(({ id, name }) => html`<option value=${id}>${name}</option>`)}
      </select>
    </label>`;
  }

  private opened({ detail }: CustomEvent<string | null>): void {
    this.suggestedName = folderName(detail ?? '');
    this.sharing.error = undefined;
    this.requestUpdate();
  }

  private async share(typedName: string): Promise<void> {
    const folder = await this.picker.chosen();
    const choice = { folder, name: typedName.trim() || folderName(folder), links: true };
    this.emit('shared', await withAccess(this.agent, (access) => nano.agents.shareFolder(access, choice)));
  }
}
