import { html } from 'lit';
import type { Route } from '../shell/route.ts';

const load = (): Promise<unknown> => import('./setup-page.ts');

export const routes: Route[] = [
  {
    pattern: 'welcome',
    frame: 'bare',
    access: 'anyone',
    title: 'Welcome',
    load,
    render: (_, query) => html`<nano-setup-page .link=${Object.fromEntries(query)}></nano-setup-page>`,
  },
  {
    pattern: 'pair/:token',
    frame: 'bare',
    access: 'account',
    title: 'Connect a computer',
    load,
    render: (param) => html`<nano-setup-page .link=${{ pair: param('token') }}></nano-setup-page>`,
  },
];
