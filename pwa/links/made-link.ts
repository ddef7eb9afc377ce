import { html, nothing } from 'lit';
import { TriangleAlert } from 'lucide';
import type { MadeLink } from '../../common/links/making.ts';
import { LOCAL_ONLY } from '../../common/rooms/wording.ts';
import '../ui/copy-field.ts';
import { formatDateTime } from '../ui/dates.ts';
import { openDialog } from '../ui/dialog.ts';
import { icon } from '../ui/icon.ts';
import { qrCode } from '../ui/qr-code.ts';

const QR_PIXELS = 220;

export function expiryOf(expires: number | undefined): string {
  return expires === undefined
    ? 'No expiry'
    : `Expires ${formatDateTime(expires).replace(/^Today/, 'today')}`;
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
