import { html, type TemplateResult } from 'lit';
import { ShieldCheck } from 'lucide';
import type { Id } from '../../common/encoding/schemas.ts';
import { openDialog } from '../ui/dialog.ts';
import { icon } from '../ui/icon.ts';

/** Shows who someone is, with their safety number and a way to write to them. */
export async function openPerson(id: Id): Promise<void> {
  await import('./person-card.ts');
  await openDialog({
    title: 'Person',
    render: () => html`<nano-person-card .person=${id}></nano-person-card>`,
  });
}

export function verifiedBadge(verified: boolean): TemplateResult {
  return verified
    ? html`<span class="badge success">${icon(ShieldCheck)}Verified</span>`
    : html`<span class="badge">Not verified</span>`;
}
