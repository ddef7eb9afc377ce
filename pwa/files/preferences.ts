import type { Order } from '../../common/drive/entry.ts';
import { BY_NAME } from '../../common/drive/order.ts';

const KEY = 'nano.files';

export const ORDER_LABELS: Record<Order['by'], string> = {
  name: 'Name',
  modified: 'Modified',
  size: 'Size',
  type: 'Type',
};

export type Layout = 'list' | 'grid';

/** How this device shows folders. */
export interface Preferences {
  layout: Layout;
  order: Order;
}

export function loadPreferences(): Preferences {
  try {
    const { layout, order } = JSON.parse(localStorage.getItem(KEY) ?? '') as Preferences;
    return { layout: layout === 'grid' ? 'grid' : 'list', order: order.by in ORDER_LABELS ? order : BY_NAME };
  } catch {
    return { layout: 'list', order: BY_NAME };
  }
}

export function savePreferences(preferences: Preferences): void {
  try {
    localStorage.setItem(KEY, JSON.stringify(preferences));
  } catch {
    // With storage full or blocked, the choice lasts as long as the page.
  }
}

/** Choosing the present column again reverses it. Dates and sizes start with the newest and the largest. */
export function orderAfterChoosing(by: Order['by'], present: Order): Order {
  return { by, descending: by === present.by ? !present.descending : by === 'modified' || by === 'size' };
}
