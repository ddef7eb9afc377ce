import { html } from 'lit';
import { navigate, roomHref } from '../shell/address.ts';
import type { Route } from '../shell/route.ts';

export const routes: Route[] = [
  {
    pattern: '',
    frame: 'app',
    title: 'Home',
    load: () => import('./home-page.ts'),
    render: () => html`<nano-home-page></nano-home-page>`,
  },
  {
    pattern: '',
    frame: 'room',
    title: 'Room',
    load: async () => undefined,
    render: (param) => navigate(roomHref(param('room'), 'files'), { replace: true }),
  },
];
