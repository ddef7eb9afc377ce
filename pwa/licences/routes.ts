import { html } from 'lit';
import type { Route } from '../shell/route.ts';

export const routes: Route[] = [
  {
    pattern: 'settings/licences',
    frame: 'settings',
    title: 'Licences',
    load: () => import('./licences-page.ts'),
    render: () => html`<nano-licences-page></nano-licences-page>`,
  },
];
