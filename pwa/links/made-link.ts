import { html, nothing } from 'lit';
import { TriangleAlert } from 'lucide';
import { displayName, nameOf } from '../../common/drive/path.ts';
import type { LinkView, MadeLink } from '../../common/links/making.ts';
import { LOCAL_ONLY } from '../../common/rooms/wording.ts';
import '../ui/copy-field.ts';
import { formatDateTime } from '../ui/dates.ts';
import { openDialog } from '../ui/dialog.ts';
import { icon } from '../ui/icon.ts';
import { qrCode } from '../ui/qr-code.ts';
import { attempt, toast } from '../ui/toast.ts';

const QR_PIXELS = 220;

export function expiryOf(expires: number | undefined): string {
  return expires === undefined
    ? 'No expiry'
    : `Expires ${formatDateTime(expires).replace(/^Today/, 'today')}`;
}

export function copyLink(url: string, confirmation = 'Link copied.'): Promise<void> {
  return attempt(async () => {
    await navigator.clipboard.writeText(url);
    toast(confirmation);
  });
}

export function linkTitle(kind: LinkView['kind'], path = ''): string {
  if (kind === 'invitation') return 'Invitation link';
  if (kind === 'room') return 'Link to the whole room';
  return path === '' ? 'Link to all files' : `Link to “${displayName(nameOf(path))}”`;
}

/** A link's address and QR code. */
export async function showMadeLink(
  { url, expires, localOnly }: MadeLink,
  title: string,
  text: string,
): Promise<void> {
  await openDialog({
    title,
    render: ({ close }) =>
      html`<p class="muted">${text} ${expiryOf(expires)}.</p>
        <nano-copy-field label=${title} .value=${url}></nano-copy-field>
        <div style="justify-self: center">${qrCode(url, 'QR code of the link', QR_PIXELS)}</div>
        ${localOnly ? html`<p class="callout warning">${icon(TriangleAlert)}<span>${LOCAL_ONLY}</span></p>` : nothing}
        <div class="actions"><button autofocus @click=${() => close()}>Done</button></div>`,
  });
}
