import { html } from 'lit';
import { href } from '../shell/address.ts';
import type { Route } from '../shell/route.ts';

const load = (): Promise<unknown> => import('./about-page.ts');

export const routes: Route[] = [
  {
    pattern: 'settings/about',
    frame: 'settings',
    title: 'About',
    load,
    render: () =>
      html`<div>
        <div class="page"><nano-about-page class="card"></nano-about-page></div>
      </div>`,
  },
  {
    pattern: 'about',
    frame: 'bare',
    access: 'anyone',
    title: 'About',
    load,
    render: () =>
      html`<div class="stack">
        <h1>About Nano</h1>
        <nano-about-page></nano-about-page>
        <a class="button" href=${href('')}>Open Nano</a>
      </div>`,
  },
];
