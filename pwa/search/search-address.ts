import { currentAddress, href, roomHref } from '../shell/address.ts';

/** The box sends this to the window to move the focus into the results. */
export const ENTER_RESULTS = 'nano-enter-results';
/** The results send this to give it back. */
export const ENTER_BOX = 'nano-enter-search-box';

export function searchHref(room: string | undefined, typed: string, everywhere: boolean): string {
  if (!room) return href('search', { q: typed });
  return roomHref(room, 'search', '', everywhere ? { q: typed, scope: 'all' } : { q: typed });
}

/** Undefined unless this is the results page. */
export function currentSearch(): { typed: string; everywhere: boolean } | undefined {
  const { segments, query } = currentAddress();
  const [first, , page] = segments;
  if ((first === 'rooms' || first === 'link' ? page : first) !== 'search') return undefined;
  return { typed: query.get('q') ?? '', everywhere: query.get('scope') === 'all' };
}
