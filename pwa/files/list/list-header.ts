import { html, nothing, type TemplateResult } from 'lit';
import { ArrowDown, ArrowUp, Check, Minus } from 'lucide';
import type { Entry, Order } from '../../../common/drive/entry.ts';
import { icon } from '../../ui/icon.ts';
import { ORDER_LABELS } from '../preferences.ts';
import type { Selection } from './selection.ts';

interface Header {
  order: Order;
  selection: Selection<Entry>;
  count: number;
  sort(by: Order['by']): void;
}

export function listHeader({ order, selection, count, sort }: Header): TemplateResult {
  const all = selection.size === count;
  const column = (by: Order['by']): TemplateResult => {
    const direction = order.descending ? 'descending' : 'ascending';
    return html`<span role="columnheader" class=${by} aria-sort=${by === order.by ? direction : nothing}>
      <button class="quiet" tabindex="-1" @click=${() => sort(by)}>
        ${ORDER_LABELS[by]}${by === order.by ? icon(order.descending ? ArrowDown : ArrowUp) : nothing}
      </button>
    </span>`;
  };
  return html`<div class="header" role="row" aria-rowindex="1">
    <span role="columnheader" class="pick" @click=${() => (all ? selection.clear() : selection.all())}>
      <span
        class="tick"
        role="checkbox"
        tabindex="-1"
        aria-label="Select all"
        aria-checked=${all || (selection.size > 0 && 'mixed')}
      >
        ${icon(all ? Check : Minus)}
      </span>
    </span>
    ${column('name')}${column('modified')}${column('size')}
    <span role="columnheader"><span class="visually-hidden">Actions</span></span>
  </div>`;
}
