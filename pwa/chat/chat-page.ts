import { css, html, nothing, type TemplateResult } from 'lit';
import { customElement, property, query } from 'lit/decorators.js';
import { Copy, Pencil, Reply, Trash2 } from 'lucide';
import type { Chat, ShownMessage } from '../../common/chat/chat.ts';
import { nano } from '../bridge/bridge.ts';
import { openPerson, verifiedBadge } from '../trust/person.ts';
import { NanoElement } from '../ui/element.ts';
import { Live } from '../ui/live.ts';
import { openMenu } from '../ui/menu.ts';
import { confirm } from '../ui/prompts.ts';
import './composer.ts';
import type { Composer } from './composer.ts';
import { loadViewer, type Viewer } from './conversation.ts';
import './message-list.ts';
import type { MessageList } from './message-list.ts';
import { excerpt } from './message-rows.ts';

/** A room's chat, or a dialogue. */
@customElement('nano-chat-page')
export class ChatPage extends NanoElement {
  static override styles = css`
    :host {
      display: flex;
      flex-direction: column;
    }
    nano-message-list {
      flex: 1;
    }
    .bar {
      padding: 6px var(--gutter);
      border-bottom: 1px solid var(--border);
    }
    .partner {
      flex: 0 1 auto;
      gap: 10px;
      min-width: 0;
      margin-left: -12px;
    }
    .callout {
      margin: 0 var(--gutter) var(--gutter);
    }
  `;

  @property({ attribute: false }) chat!: Chat;
  @property({ attribute: false }) sought?: number;
  @query('nano-message-list') private readonly list!: MessageList;
  @query('nano-composer') private readonly composer?: Composer;

  private readonly viewer = new Live(this, {
    load: () => loadViewer(this.chat),
    on: ['rooms.changed', 'accounts.profiles'],
  });

  private readonly partner = new Live(this, {
    load: async () => (this.chat.kind === 'dialogue' ? nano.trust.person(this.chat.id) : undefined),
    on: ['accounts.profiles', 'trust.changed'],
  });

  override render(): TemplateResult {
    const viewer = this.viewer.value;
    return html`${this.renderPartner()}
      <nano-message-list
        .chat=${this.chat}
        .viewer=${viewer}
        .sought=${this.sought}
        @message-menu=${this.openMessageMenu}
      ></nano-message-list>
      ${viewer ? this.renderComposer(viewer) : nothing}`;
  }

  private renderPartner(): unknown {
    const partner = this.partner.value;
    if (!partner) return nothing;
    return html`<div class="bar row">
      <button class="quiet partner" @click=${() => openPerson(partner.id)}>
        <nano-avatar .name=${partner.username} .image=${partner.avatar}></nano-avatar>
        <strong class="truncate">${partner.username}</strong>${verifiedBadge(partner.verified)}
      </button>
    </div>`;
  }

  private renderComposer(viewer: Viewer): TemplateResult {
    if (viewer.cannotPost) return html`<p class="callout muted">${viewer.cannotPost}</p>`;
    const editLast = (): void =>
      this.list.lastOwn && this.composer?.begin({ kind: 'edit', message: this.list.lastOwn });
    return html`<nano-composer
      .chat=${this.chat}
      .viewer=${viewer}
      @sent=${() => this.list.jumpToLatest()}
      @edit-last=${editLast}
    ></nano-composer>`;
  }

  private openMessageMenu({ detail }: CustomEvent<{ source: Event; message: ShownMessage }>): void {
    const { source, message } = detail;
    const { composer } = this;
    const { content } = message;
    const { id, mayModerate = false } = this.viewer.value ?? {};
    const own = message.author === id;
    const mayWrite = Boolean(composer && content) && !message.displaced;
    openMenu(source, [
      mayWrite && { label: 'Reply', icon: Reply, run: () => composer?.begin({ kind: 'reply', message }) },
      mayWrite &&
        own && { label: 'Edit', icon: Pencil, run: () => composer?.begin({ kind: 'edit', message }) },
      { label: 'Copy text', icon: Copy, run: () => navigator.clipboard.writeText(content?.text ?? '') },
      (own || mayModerate) && {
        label: 'Delete',
        icon: Trash2,
        danger: true,
        run: () => this.delete(message),
      },
    ]);
  }

  private delete(message: ShownMessage): Promise<boolean> {
    return confirm({
      title: 'Delete this message?',
      text: `“${excerpt(message)}” is removed for everyone. This cannot be undone.`,
      action: 'Delete',
      danger: true,
      run: () => nano.chat.delete(this.chat, message),
    });
  }
}
