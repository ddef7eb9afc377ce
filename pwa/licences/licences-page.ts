import { html, nothing, type TemplateResult } from 'lit';
import { customElement } from 'lit/decorators.js';
import { BadgeCheck, Copy } from 'lucide';
import type { Holdings, Licence, Order, Token } from '../../common/licences/messages.ts';
import { describeWish } from '../../common/licences/wording.ts';
import { counted } from '../../common/wording/amounts.ts';
import { nano } from '../bridge/bridge.ts';
import { formatDay } from '../ui/dates.ts';
import { NanoElement } from '../ui/element.ts';
import { iconButton } from '../ui/icon.ts';
import { Live } from '../ui/live.ts';
import { ask } from '../ui/prompts.ts';
import { emptyState, whenLoaded } from '../ui/states.ts';
import { attempt, toast } from '../ui/toast.ts';
import { openOrderDialog } from './order-dialog.ts';

const ORDER_BADGES = {
  pending: html`<span class="badge warning">Waiting for approval</span>`,
  approved: html`<span class="badge success">Approved</span>`,
  declined: html`<span class="badge">Declined</span>`,
};

@customElement('nano-licences-page')
export class LicencesPage extends NanoElement {
  private readonly holdings = new Live(this, {
    load: () => nano.licences.holdings(),
    on: ['agents.changed'],
  });

  override render(): unknown {
    return whenLoaded(this.holdings, (holdings) => {
      if (holdings.enabled) return this.renderHoldings(holdings);
      return emptyState({
        icon: BadgeCheck,
        title: 'No licence is needed',
        text: 'This relay lets you connect any number of computers.',
      });
    });
  }

  private renderHoldings({ licences, tokens, orders, agentsConnected }: Holdings): TemplateResult {
    const seats = licences.filter(isRunning).reduce((sum, { agents }) => sum + agents, 0);
    const redeem = (): Promise<unknown> =>
      ask({
        title: 'Redeem a token',
        label: 'Token',
        action: 'Redeem',
        run: (code) => nano.licences.redeem(code),
      });
    return html`<div class="page">
      <section class="card stack">
        <div class="stack tight">
          <h2>Licences</h2>
          <p class="muted">
            Your licences let ${counted(seats, 'computer')} share folders at once. Connected now:
            ${agentsConnected}.
          </p>
        </div>
        ${
          licences.length > 0
            ? html`<ul class="list">
                ${licences.map((licence) => this.renderLicence(licence))}
              </ul>`
            : nothing
        }
        <div class="row wrap">
          <button class="primary" @click=${this.change(openOrderDialog)}>Order</button>
          <button @click=${this.change(redeem)}>Redeem a token</button>
        </div>
      </section>
      ${renderSection(
        'Orders',
        orders.map((order) => this.renderOrder(order)),
      )}
      ${renderSection('Tokens to give away', tokens.map(renderToken))}
    </div>`;
  }

  private renderLicence(licence: Licence): TemplateResult {
    const { key, agents, expires, recurring } = licence;
    const ending = recurring ? 'Renews' : isRunning(licence) ? 'Ends' : 'Ended';
    const stop = html`<button @click=${this.change(() => nano.licences.endRenewal(key))}>
      Stop renewing
    </button>`;
    return renderRow(
      html`<code>${key}</code>`,
      `${counted(agents, 'computer')} · ${ending}: ${formatDay(expires)}`,
      recurring ? stop : nothing,
    );
  }

  private renderOrder({ id, created, wish, status }: Order): TemplateResult {
    const withdraw = html`<button @click=${this.change(() => nano.licences.withdraw(id))}>Withdraw</button>`;
    const facts = html`${id} · ${formatDay(created)} ${ORDER_BADGES[status]}`;
    return renderRow(describeWish(wish), facts, status === 'pending' ? withdraw : nothing);
  }

  private change(work: () => Promise<unknown>): () => Promise<void> {
    return () => attempt(work).then(this.holdings.refresh);
  }
}

function renderToken(token: Token): TemplateResult {
  const { code, agents, expires, redeemed } = token;
  const copy = (): Promise<void> =>
    attempt(() => navigator.clipboard.writeText(code).then(() => toast('Token copied')));
  const spent = html`<span class="badge">${redeemed ? 'Redeemed' : 'Expired'}</span>`;
  const end = redeemed || !isRunning(token) ? spent : iconButton(Copy, `Copy ${code}`, copy);
  return renderRow(
    html`<code>${code}</code>`,
    `${counted(agents, 'computer')} · Until: ${formatDay(expires)}`,
    end,
  );
}

function renderSection(title: string, rows: TemplateResult[]): unknown {
  return rows.length > 0
    ? html`<section class="card stack tight">
        <h2>${title}</h2>
        <ul class="list">
          ${rows}
        </ul>
      </section>`
    : nothing;
}

function renderRow(name: unknown, facts: unknown, end: unknown): TemplateResult {
  return html`<li>
    <div class="grow">
      <p>${name}</p>
      <p class="muted small">${facts}</p>
    </div>
    ${end}
  </li>`;
}

function isRunning({ expires }: { expires: number }): boolean {
  return expires > Date.now();
}
