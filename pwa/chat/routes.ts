import { html } from 'lit';
import { keyed } from 'lit/directives/keyed.js';
import type { Chat } from '../../common/chat/chat.ts';
import type { Route } from '../shell/route.ts';

const load = (): Promise<unknown> => import('./chat-page.ts');

function renderChat(kind: Chat['kind'], id: string, query: URLSearchParams): unknown {
  const sought = /^\d+$/.test(query.get('message') ?? '') ? Number(query.get('message')) : undefined;
  return keyed(id, html`<nano-chat-page .chat=${{ kind, id }} .sought=${sought}></nano-chat-page>`);
}

export const routes: Route[] = [
  {
    pattern: 'chat',
    frame: 'room',
    tab: 'chat',
    title: 'Chat',
    load,
    render: (param, query) => renderChat('room', param('room'), query),
  },
  {
    pattern: 'dialogues/:person',
    frame: 'app',
    title: 'Dialogue',
    load,
    render: (param, query) => renderChat('dialogue', param('person'), query),
  },
];
