import { css, html, nothing, type TemplateResult } from 'lit';
import { customElement, property, query, state } from 'lit/decorators.js';
import { Bell, Check, Paperclip, SendHorizontal, X } from 'lucide';
import type { Chat, LinkedFile, ShownMessage } from '../../common/chat/chat.ts';
import { displayName, nameOf } from '../../common/drive/path.ts';
import { nano } from '../bridge/bridge.ts';
import { Action } from '../ui/action.ts';
import { NanoElement } from '../ui/element.ts';
import { icon, iconButton } from '../ui/icon.ts';
import { chooseFile, uploadPasted } from './attachments.ts';
import type { Viewer } from './conversation.ts';
import { excerpt } from './message-rows.ts';

const TALLEST_PIXELS = 200;

/** What the text is for, when it is not simply a new message. */
export interface Purpose {
  kind: 'reply' | 'edit';
  message: ShownMessage;
}

/** Emits `sent`, and `edit-last` for the up arrow in an empty field. */
@customElement('nano-composer')
export class Composer extends NanoElement {
  static override styles = css`
    form.stack {
      gap: 8px;
      padding: 0 var(--gutter) max(var(--gutter), env(safe-area-inset-bottom));
    }
    .box {
      padding: 4px;
      border: 1px solid var(--border-strong);
      border-radius: var(--radius-large);
      background: var(--surface-raised);
      box-shadow: var(--shadow);
    }
    .box:has(textarea:focus-visible) {
      outline: 2px solid var(--accent-text);
      outline-offset: -1px;
    }
    .line {
      align-items: end;
      gap: 2px;
    }
    textarea {
      padding: calc((var(--control-height) - 1lh) / 2) 8px;
      border: 0;
      background: none;
      resize: none;
    }
    textarea:focus-visible {
      outline: none;
    }
    .extra {
      padding-left: 10px;
    }
    .line > button.primary {
      width: var(--control-height);
      padding: 0;
    }
  `;

  @property({ attribute: false }) chat!: Chat;
  @property({ attribute: false }) viewer!: Viewer;
  @state() private text = '';
  @state() private files: LinkedFile[] = [];
  @state() private purpose?: Purpose;
  @query('textarea') private readonly field!: HTMLTextAreaElement;
  private readonly attaching = new Action(this);
  private readonly sending = new Action(this);
  /** The draft that an edit has put aside. */
  private putAside = '';

  override async firstUpdated(): Promise<void> {
    if (hasKeyboard()) this.field.focus();
    const draft = await nano.chat.draft(this.chat).catch(() => '');
    this.text ||= draft;
  }

  override updated(): void {
    this.field.style.height = '0';
    this.field.style.height = `${Math.min(TALLEST_PIXELS, this.field.scrollHeight)}px`;
  }

  begin(purpose: Purpose | undefined): void {
    if (this.purpose?.kind === 'edit') this.text = this.putAside;
    if (purpose?.kind === 'edit')
      [this.putAside, this.text] = [this.text, purpose.message.content?.text ?? ''];
    this.purpose = purpose;
    this.field.focus();
  }

  override render(): TemplateResult {
    const editing = this.purpose?.kind === 'edit';
    const label = editing ? 'Save' : 'Send';
    const attach = (): Promise<boolean> => this.attach(() => chooseFile(this.chat.id));
    return html`<form class="stack" @submit=${this.submit}>
      ${this.sending.renderError()} ${this.attaching.renderError()}
      <div class="box">
        ${this.renderPurpose()} ${editing ? nothing : this.files.map((file) => this.renderFile(file))}
        <div class="line row">
          ${this.viewer.mayLinkFiles && !editing ? iconButton(Paperclip, 'Link a file', attach) : nothing}
          <textarea
            rows="1"
            aria-label="Message"
            placeholder="Write a message"
            .value=${this.text}
            @input=${() => this.type(this.field.value)}
            @keydown=${this.onKey}
            @paste=${this.onPaste}
          ></textarea>
          ${this.renderNotifyButton()}
          <button class="primary" aria-label=${label} title=${label}>
            ${icon(editing ? Check : SendHorizontal)}
          </button>
        </div>
      </div>
    </form>`;
  }

  private renderNotifyButton(): unknown {
    if (this.text !== '' || globalThis.Notification?.permission !== 'default') return nothing;
    return iconButton(Bell, 'Notify me', () =>
      Notification.requestPermission().then(() => this.requestUpdate()),
    );
  }

  private renderPurpose(): unknown {
    if (!this.purpose) return nothing;
    const { kind, message } = this.purpose;
    const summary = kind === 'edit' ? 'Editing your message' : `Replying to: ${excerpt(message)}`;
    return renderExtra(summary, `Cancel the ${kind}`, () => this.begin(undefined));
  }

  private renderFile(file: LinkedFile): TemplateResult {
    const name = displayName(nameOf(file.path)) || 'All files';
    return renderExtra(
      `Linked: ${name}`,
      `Remove ${name}`,
      () => (this.files = this.files.filter((other) => other !== file)),
    );
  }

  private type(text: string): void {
    this.text = text;
    if (this.purpose?.kind !== 'edit') nano.chat.saveDraft(this.chat, text).catch(() => undefined);
  }

  private onKey(event: KeyboardEvent): void {
    // Safari ends a composition before it sends the Enter that confirms it, with this legacy code.
    if (event.isComposing || event.keyCode === 229) return;
    if (event.key === 'Enter' && !event.shiftKey && hasKeyboard()) this.submit(event);
    if (event.key === 'Escape') this.begin(undefined);
    if (event.key === 'ArrowUp' && this.text === '') {
      event.preventDefault();
      this.emit('edit-last');
    }
  }

  private onPaste(event: ClipboardEvent): void {
    const pasted = [...(event.clipboardData?.files ?? [])];
    // Office programs add a picture of the text that was copied.
    if (pasted.length === 0 || event.clipboardData?.types.includes('text/rtf')) return;
    event.preventDefault();
    void this.attach(() => uploadPasted(this.chat.id, this.viewer, pasted));
  }

  private attach(obtain: () => Promise<LinkedFile[]>): Promise<boolean> {
    return this.attaching.run(async () => {
      const added = await obtain();
      this.files = [...this.files, ...added];
      this.field.focus();
    });
  }

  private submit(event: Event): void {
    event.preventDefault();
    const { chat, purpose, files } = this;
    const text = this.text.trim();
    if (text === '' && files.length === 0) return;
    if (purpose?.kind === 'edit') {
      void this.sending.run(() =>
        nano.chat.edit(chat, purpose.message, text).then(() => this.begin(undefined)),
      );
      return;
    }
    // The field is free for the next message at once, and gets this one back if it is refused.
    [this.files, this.purpose, this.field.value, this.sending.error] = [[], undefined, '', undefined];
    this.type('');
    this.emit('sent');
    const replyTo = purpose && { index: purpose.message.index, id: purpose.message.id };
    nano.chat
      .send(chat, { text, replyTo, files: files.length > 0 ? files : undefined })
      .catch((error: unknown) => {
        [this.files, this.purpose, this.sending.error] = [files, purpose, error];
        this.type(`${text}\n${this.text}`.trim());
      });
  }
}

function renderExtra(summary: string, removal: string, remove: () => unknown): TemplateResult {
  return html`<div class="extra row">
    <small class="grow truncate muted">${summary}</small>${iconButton(X, removal, remove)}
  </div>`;
}

/** On a touch screen Enter breaks the line, and focusing the field would bring up the keyboard. */
function hasKeyboard(): boolean {
  return !matchMedia('(pointer: coarse)').matches;
}
