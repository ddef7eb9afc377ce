import { css, html, type TemplateResult } from 'lit';
import { customElement } from 'lit/decorators.js';
import { keyed } from 'lit/directives/keyed.js';
import '../links/guest-gate.ts';
import { NanoElement } from '../ui/element.ts';
import { errorState, skeleton } from '../ui/states.ts';
import { href } from './address.ts';
import { Navigation } from './navigation.ts';
import type { Place } from './routes.ts';
import './bare-frame.ts';
import './frame.ts';

/** The root: the current page, in its frame. */
@customElement('nano-app')
export class App extends NanoElement {
  static override styles = css`
    :host {
      height: 100dvh;
    }
  `;

  private readonly navigation = new Navigation(this);

  override render(): unknown {
    const { place, error } = this.navigation;
    if (error !== undefined) return renderFailure(error);
    if (!place) return skeleton();
    if (place.route.frame === 'bare') return html`<nano-bare-frame>${renderPage(place)}</nano-bare-frame>`;
    if (!place.token) return renderFramed(place, place.room);
    return html`<nano-guest-gate
      .token=${place.token}
      .content=${(room: string) => renderFramed(place, room)}
    ></nano-guest-gate>`;
  }
}

function renderFramed(place: Place, room: string | undefined): TemplateResult {
  return html`<nano-frame .route=${place.route} .room=${room} ?guest=${Boolean(place.token)}>
    ${keyed(room, renderPage(place, room))}
  </nano-frame>`;
}

function renderPage({ route, params, query }: Place, room = ''): unknown {
  return route.render((name) => params[name] ?? (name === 'room' ? room : ''), query);
}

function renderFailure(error: unknown): TemplateResult {
  return html`<nano-bare-frame>
    ${errorState(error, () => location.reload())}
    <p style="text-align: center"><a href=${href('')}>Go to the start</a></p>
  </nano-bare-frame>`;
}
