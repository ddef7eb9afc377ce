import { html, nothing, type TemplateResult } from 'lit';
import { Ellipsis, TriangleAlert } from 'lucide';
import type { Chat, Content, Gap, MessageRef, PendingMessage, ShownMessage } from '../../common/chat/chat.ts';
import { displayName, nameOf } from '../../common/drive/path.ts';
import { counted } from '../../common/wording/amounts.ts';
import { nano } from '../bridge/bridge.ts';
import { guestToken } from '../shell/address.ts';
import { openPerson } from '../trust/person.ts';
import '../ui/avatar.ts';
import { formatDateTime, formatTime } from '../ui/dates.ts';
import { icon, iconButton } from '../ui/icon.ts';
import { attempt } from '../ui/toast.ts';
import type { NamedTimeline } from './conversation.ts';
import './linked-file.ts';
import { linkedText } from './message-text.ts';

export interface RowContext {
  chat: Chat;
  timeline: NamedTimeline;
  sought?: number;
  seek(index: number): void;
  openMenu(event: Event, message: ShownMessage): void;
}

/** `first` begins a run of one person's messages, and so carries their name. */
export function renderMessage(message: ShownMessage, first: boolean, context: RowContext): TemplateResult {
  const { index, author, time, content, edited, displaced } = message;
  const menu = (event: Event): void => context.openMenu(event, message);
  return html`<article
    data-index=${index}
    class="${first ? 'first' : ''} ${index === context.sought ? 'sought' : ''}"
  >
    ${first ? renderAvatar(author, context) : nothing}
    <div class="body" title=${first ? nothing : formatDateTime(time)}>
      ${first ? renderByline(author, time, context) : nothing}
      ${content ? renderContent(content, edited ?? false, context) : renderAbsence(message)}
      ${displaced ? warning('The relay no longer has this message, so others may not see it.') : nothing}
    </div>
    ${message.deletedBy ? nothing : iconButton(Ellipsis, 'Message actions', menu)}
  </article>`;
}

export function renderPending(
  pending: PendingMessage,
  self: string,
  first: boolean,
  context: RowContext,
): TemplateResult {
  const { kind, content, time } = pending;
  const what = { post: '', edit: 'Edit: ', delete: 'Deleting a message' }[kind];
  return html`<article class="waiting ${first ? 'first' : ''}">
    ${first ? renderAvatar(self, context) : nothing}
    <div class="body">
      ${first ? renderByline(self, time, context) : nothing}
      ${renderContent({ ...content, text: what + (content?.text ?? '') }, false, context)}
      ${renderProgress(pending, context)}
    </div>
  </article>`;
}

export function renderGap({ count }: Gap): TemplateResult {
  return html`<p class="callout warning">
    ${icon(TriangleAlert)}
    <span
      >${counted(count, 'message')} missing here: the relay withheld or altered
      ${count === 1 ? 'it' : 'them'}.</span
    >
  </p>`;
}

function renderProgress({ key, failure }: PendingMessage, { chat, timeline }: RowContext): TemplateResult {
  if (!failure)
    return html`<p class="note">${timeline.asOf ? 'Will be sent when you are back online' : 'Sending…'}</p>`;
  return html`<p class="row wrap small">
    <span class="error" role="alert">Not sent. ${failure}</span>
    <button class="link" @click=${() => attempt(() => nano.chat.resend(chat, key))}>Try again</button>
    <button class="link" @click=${() => attempt(() => nano.chat.discard(chat, key))}>Discard</button>
  </p>`;
}

function renderAvatar(author: string, { timeline }: RowContext): TemplateResult {
  const person = timeline.people.get(author);
  return html`<nano-avatar .name=${person?.username ?? ''} .image=${person?.avatar}></nano-avatar>`;
}

function renderByline(author: string, time: number, { timeline }: RowContext): TemplateResult {
  const name = timeline.people.get(author)?.username;
  const who = guestToken()
    ? html`<strong class="truncate">${name}</strong>`
    : html`<button class="link author" @click=${() => openPerson(author)}>
        <span class="truncate">${name}</span>
      </button>`;
  return html`<div class="byline row">
    ${who}<time title=${formatDateTime(time)}>${formatTime(time)}</time>
  </div>`;
}

function renderContent(
  { text, replyTo, files = [] }: Content,
  edited: boolean,
  context: RowContext,
): TemplateResult {
  const mark = edited ? html` <span class="note">(edited)</span>` : nothing;
  const links = (context.chat.kind === 'room' ? files : []).map((file) => {
    return html`<nano-linked-file .room=${context.chat.id} .file=${file}></nano-linked-file>`;
  });
  return html`${replyTo ? renderQuote(replyTo, context) : nothing}
    <p class="text">${linkedText(text)}${mark}</p>
    ${links.length > 0 ? html`<div class="files row wrap">${links}</div>` : nothing}`;
}

function renderQuote({ index, id }: MessageRef, { timeline, seek }: RowContext): TemplateResult {
  const quoted = timeline.rows.find((row): row is ShownMessage => row.type === 'message' && row.id === id);
  const summary = quoted
    ? `${timeline.people.get(quoted.author)?.username}: ${quoted.deletedBy ? 'deleted' : excerpt(quoted)}`
    : 'In reply to an earlier message';
  return html`<button class="quote" @click=${() => seek(index)}>
    <span class="truncate">${summary}</span>
  </button>`;
}

export function excerpt({ content }: ShownMessage): string {
  return content?.text.slice(0, 200) || displayName(nameOf(content?.files?.[0]?.path ?? ''));
}

function renderAbsence({ deletedBy, author, problem }: ShownMessage): TemplateResult {
  if (!deletedBy) return warning(`This message cannot be shown. ${problem}`);
  return html`<p class="absent">
    ${deletedBy === author ? 'Message deleted' : 'Message deleted by a moderator'}
  </p>`;
}

function warning(text: string): TemplateResult {
  return html`<p class="warning-line row">${icon(TriangleAlert)}${text}</p>`;
}
