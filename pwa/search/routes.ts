import { html, type TemplateResult } from 'lit';
import type { Route } from '../shell/route.ts';

const page = { pattern: 'search', title: 'Search', load: () => import('./search-page.ts') };

function results(query: URLSearchParams, room?: string): TemplateResult {
  return html`<nano-search-page
    .query=${query.get('q') ?? ''}
    .room=${room}
    .everywhere=${!room || query.get('scope') === 'all'}
  ></nano-search-page>`;
}

export const routes: Route[] = [
  { ...page, frame: 'room', render: (param, query) => results(query, param('room')) },
  { ...page, frame: 'app', render: (_param, query) => results(query) },
];
