import { html } from 'lit';
import type { Route } from '../shell/route.ts';

export const routes: Route[] = [
  {
    pattern: 'settings/storage',
    frame: 'settings',
    title: 'Storage',
    load: () => import('./storage-page.ts'),
    render: () => html`<nano-storage-page></nano-storage-page>`,
  },
  {
    pattern: 'share/:id',
    frame: 'app',
    title: 'Save to Nano',
    load: () => import('./share-page.ts'),
    render: (param) => html`<nano-share-page .share=${param('id')}></nano-share-page>`,
  },
];
