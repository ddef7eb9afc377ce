import { html, type TemplateResult } from 'lit';
import { guard } from 'lit/directives/guard.js';
import { createElement, type IconNode } from 'lucide';

/** A Lucide icon, as in `icon(Folder)`. It is decoration: the control around it carries the label. */
export function icon(node: IconNode): TemplateResult {
  const attributes = { class: 'icon-svg', 'aria-hidden': 'true', 'stroke-width': 1.8 };
  return html`${guard([node], () => createElement(node, attributes))}`;
}

export function iconButton(
  node: IconNode,
  label: string,
  onClick: (event: MouseEvent) => unknown,
): TemplateResult {
  return html`<button type="button" class="icon" aria-label=${label} title=${label} @click=${onClick}>
    ${icon(node)}
  </button>`;
}
