import { html } from 'lit';
import type { Route } from '../shell/route.ts';

export const routes: Route[] = [
  {
    pattern: 'settings',
    frame: 'room',
    tab: 'settings',
    title: 'Room settings',
    load: () => import('./settings/room-settings.ts'),
    render: (param) => html`<nano-room-settings .room=${param('room')}></nano-room-settings>`,
  },
  {
    pattern: 'join/*token',
    frame: 'bare',
    access: 'anyone',
    title: 'Invitation',
    load: () => import('./join-page.ts'),
    render: (param) => html`<nano-join-page .token=${param('token')}></nano-join-page>`,
  },
];
