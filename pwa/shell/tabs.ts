import { html, nothing, type TemplateResult } from 'lit';
import { Folder, type IconNode, MessageSquare, Settings2 } from 'lucide';
import type { RoomView } from '../../common/rooms/room-view.ts';
import { icon } from '../ui/icon.ts';
import { unreadBadge } from '../ui/unread-badge.ts';
import { href, roomHref } from './address.ts';
import type { Route } from './route.ts';
import { ROUTES } from './routes.ts';

interface Tab {
  label: string;
  link: string;
  current: boolean;
  icon?: IconNode;
  unread?: number;
}

export function roomTabs(room: RoomView, { tab }: Route, unread: number | undefined): unknown {
  if (!room.can.chat) return nothing;
  const to = (page: Route['tab']): Pick<Tab, 'link' | 'current'> => ({
    link: roomHref(room.id, page),
    current: tab === page,
  });
  return renderTabs('Room', [
    { label: 'Files', icon: Folder, ...to('files') },
    { label: 'Chat', icon: MessageSquare, unread, ...to('chat') },
    ...(room.link ? [] : [{ label: 'Settings', icon: Settings2, ...to('settings') }]),
  ]);
}

export function settingsTabs(current: Route, licences: boolean): TemplateResult {
  const routes = ROUTES.filter(
    ({ frame, pattern }) => frame === 'settings' && (licences || pattern !== 'settings/licences'),
  );
  return renderTabs(
    'Settings',
    routes.map((route) => ({ label: route.title, link: href(route.pattern), current: route === current })),
  );
}

function renderTabs(label: string, tabs: Tab[]): TemplateResult {
  return html`<nav class="tabs" aria-label=${label}>
    ${tabs.map(
      (tab) =>
        html`<a href=${tab.link} aria-current=${tab.current ? 'page' : nothing}>
          ${tab.icon && icon(tab.icon)}${tab.label}${unreadBadge(tab.unread)}
        </a>`,
    )}
  </nav>`;
}
