import { html, nothing, type TemplateResult } from 'lit';

export function unreadBadge(count = 0): TemplateResult | typeof nothing {
  if (count === 0) return nothing;
  return html`<span class="badge count"
    >${count > 99 ? '99+' : count}<span class="visually-hidden"> unread</span></span
  >`;
}
