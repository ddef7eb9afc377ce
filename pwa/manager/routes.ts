import { html } from 'lit';
import type { Route } from '../shell/route.ts';

export const routes: Route[] = [
  {
    pattern: 'computers',
    frame: 'app',
    title: 'Computers',
    load: () => import('./computers-page.ts'),
    render: (_, query) => html`<nano-computers-page .attachTo=${query.get('attach')}></nano-computers-page>`,
  },
];
