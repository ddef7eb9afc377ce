import { css, html, nothing, type TemplateResult } from 'lit';
import { customElement, property } from 'lit/decorators.js';
import { File, Folder, type IconNode, Inbox, MessagesSquare, QrCode, UserPlus } from 'lucide';
import { nameOf } from '../../common/drive/path.ts';
import { messageOf } from '../../common/errors.ts';
import type { LinkView } from '../../common/links/making.ts';
import { type RoomView, whyChangesAreOff } from '../../common/rooms/room-view.ts';
import { exposureOf, PENDING, titleOf } from '../../common/rooms/wording.ts';
import { nano } from '../bridge/bridge.ts';
import { NanoElement } from '../ui/element.ts';
import { icon, iconButton } from '../ui/icon.ts';
import { Live } from '../ui/live.ts';
import { confirm } from '../ui/prompts.ts';
import { attempt, toast } from '../ui/toast.ts';
import { copyLink, expiryOf, linkTitle, showMadeLink } from './made-link.ts';

const ICONS: Record<LinkView['kind'], IconNode> = {
  room: MessagesSquare,
  folder: Folder,
  file: File,
  upload: Inbox,
  invitation: UserPlus,
};

/** A room's open links and invitations, or with `path` those that lead there. Its content shows when there are none. */
@customElement('nano-link-list')
export class LinkList extends NanoElement {
  static override styles = css`
    ul.list > li {
      flex-wrap: wrap;
      justify-content: flex-end;
      gap: 4px 8px;
    }
    li > .grow {
      min-width: 170px;
    }
    li > .icon-svg {
      color: var(--text-muted);
    }
    .title {
      font-weight: 500;
    }
  `;

  @property({ attribute: false }) room!: RoomView;
  @property() path?: string;
  private readonly links = new Live(this, {
    key: () => this.room.id,
    load: () => nano.links.list(this.room.id),
    on: ['links.changed'],
  });

  override render(): TemplateResult | typeof nothing {
    const { value, error } = this.links;
    if (!value) return error === undefined ? nothing : html`<p class="muted">${messageOf(error)}</p>`;
    const links = value.filter(({ path }) => this.path === undefined || path === this.path);
    if (links.length === 0) return html`<slot></slot>`;
    return html`<slot name="heading"></slot>
      <ul class="list" aria-label="Links">
        ${links.map((link) => this.renderLink(link))}
      </ul>`;
  }

  private renderLink(link: LinkView): TemplateResult {
    const { kind, maker, expires, hasPassword, url } = link;
    const title = titleOf(link);
    const facts = [`By ${maker.username}`, expiryOf(expires), hasPassword && 'Password'].filter(Boolean);
    const off = whyChangesAreOff(this.room);
    const revoke = html`<button
      class="danger"
      aria-label="Revoke ${title}"
      ?disabled=${Boolean(off)}
      title=${off ?? nothing}
      @click=${() => this.revoke(link)}
    >
      Revoke
    </button>`;
    return html`<li>
      ${icon(ICONS[kind])}
      <div class="grow">
        <p class="title">${title}</p>
        <p class="muted small">${facts.join(' · ')}</p>
      </div>
      ${url ? iconButton(QrCode, `Show the QR code of ${title}`, () => attempt(() => show(link, url))) : nothing}
      ${url ? html`<button aria-label="Copy the link to ${title}" @click=${() => copyLink(url)}>Copy</button>` : nothing}
      ${link.mayRevoke ? revoke : nothing}
    </li>`;
  }

  private revoke(link: LinkView): Promise<boolean> {
    return confirm({
      title: 'Revoke this link?',
      text: `“${titleOf(link)}” stops working for everyone who has it. This cannot be undone.`,
      action: 'Revoke',
      danger: true,
      run: async () => (await nano.links.revoke(this.room.id, link.id)).pending && toast(PENDING),
    });
  }
}

async function show({ id, kind, path = '', expires }: LinkView, url: string): Promise<void> {
  const { localOnly } = await nano.accounts.relayInfo();
  const text = kind === 'invitation' ? 'It lets one person join.' : exposureOf(kind, nameOf(path));
  await showMadeLink({ id, url, expires, localOnly }, linkTitle(kind, path), text);
}
