import { html, nothing, type TemplateResult } from 'lit';
import { CloudOff, type IconNode, Lock, SearchX, TriangleAlert } from 'lucide';
import { hasCode, messageOf } from '../../common/errors.ts';
import { icon } from './icon.ts';
import type { Live } from './live.ts';

export interface State {
  icon: IconNode;
  title: string;
  text?: unknown;
  /** Buttons for the next step. */
  actions?: unknown;
  problem?: boolean;
}

/** Fills a page that has nothing else to show. */
export function emptyState(state: State): TemplateResult {
  return html`<div class="state ${state.problem ? 'problem' : ''}">
    <span class="emblem">${icon(state.icon)}</span>
    <h2>${state.title}</h2>
    ${state.text ? html`<p class="muted" role=${state.problem ? 'alert' : nothing}>${state.text}</p>` : nothing}
    ${state.actions ? html`<div class="actions">${state.actions}</div>` : nothing}
  </div>`;
}

export function errorState(error: unknown, retry?: () => void): TemplateResult {
  const actions = retry && html`<button @click=${retry}>Try again</button>`;
  return emptyState({ ...headingFor(error), text: messageOf(error), actions, problem: true });
}

export function skeleton(rows = 4): TemplateResult {
  const bars = Array.from({ length: rows }, (_, row) => {
    return html`<div class="skeleton" style="width: ${85 - ((row * 23) % 45)}%"></div>`;
  });
  return html`<div class="stack" style="padding: var(--gutter)" role="status" aria-label="Loading">
    ${bars}
  </div>`;
}

/** The value once there is one, and until then a skeleton or the error. */
export function whenLoaded<T>(live: Live<T>, render: (value: T) => unknown): unknown {
  if (live.loaded) return render(live.value as T);
  return live.error === undefined ? skeleton() : errorState(live.error, live.refresh);
}

function headingFor(error: unknown): Pick<State, 'icon' | 'title'> {
  if (hasCode(error, 'device-offline', 'relay-offline', 'agent-offline')) {
    return { icon: CloudOff, title: 'Not available right now' };
  }
  if (hasCode(error, 'not-permitted', 'revoked', 'expired')) return { icon: Lock, title: 'No access' };
  if (hasCode(error, 'not-found')) return { icon: SearchX, title: 'Not found' };
  return { icon: TriangleAlert, title: 'That did not work' };
}
