import { html, nothing, type TemplateResult } from 'lit';
import { MAX_AGENTS, MAX_DAYS, MAX_TOKENS } from '../../common/licences/limits.ts';
import type { Wish } from '../../common/licences/messages.ts';
import { nano } from '../bridge/bridge.ts';
import { openDialog } from '../ui/dialog.ts';

const CHOICES = [
  { value: 'once', label: 'A licence', hint: 'It ends when its days are up.' },
  { value: 'recurring', label: 'A recurring licence', hint: 'It renews itself until you stop that.' },
  { value: 'tokens', label: 'Tokens to give away', hint: 'Their days run from approval, redeemed or not.' },
];

export function openOrderDialog(): Promise<unknown> {
  let chosen = 'once';
  return openDialog({
    title: 'Order',
    render: ({ action, close, update }) => {
      const submit = action.submit(async (field) => {
        await nano.licences.order(wishOf(chosen, (name) => Number(field(name))));
        close();
      });
      const choose = (value: string): void => {
        chosen = value;
        update();
      };
      return html`<form class="stack" @submit=${submit}>
        <fieldset aria-label="What to order">
          ${CHOICES.map(
            ({ value, label, hint }) =>
              html`<label class="choice">
                <input type="radio" name="kind" ?checked=${value === chosen} @change=${() => choose(value)} />
                <span>${label}<small>${hint}</small></span>
              </label>`,
          )}
        </fieldset>
        ${numberField('agents', 'Computers at once', 1, MAX_AGENTS)}
        ${numberField('days', 'Days', 365, MAX_DAYS)}
        ${chosen === 'tokens' ? numberField('count', 'Number of tokens', 5, MAX_TOKENS) : nothing}
        <p class="muted small">Whoever runs this relay approves orders. Nano takes no payments.</p>
        ${action.renderError()}
        <div class="actions">${action.renderSubmit('Place the order')}</div>
      </form>`;
    },
  });
}

function wishOf(chosen: string, read: (name: string) => number): Wish {
  const terms = { agents: read('agents'), days: read('days') };
  if (chosen === 'tokens') return { kind: 'tokens', ...terms, count: read('count') };
  return { kind: 'licence', ...terms, recurring: chosen === 'recurring' };
}

function numberField(name: string, label: string, value: number, most: number): TemplateResult {
  return html`<label class="field"
    >${label}<input name=${name} type="number" min="1" max=${most} value=${value} required
  /></label>`;
}
