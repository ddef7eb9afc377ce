import { css, html, type TemplateResult } from 'lit';
import { customElement, property, state } from 'lit/decorators.js';
import { Copy, Download, Printer } from 'lucide';
import type { Account } from '../../common/accounts/accounts-client.ts';
import { nano } from '../bridge/bridge.ts';
import { Action } from '../ui/action.ts';
import { NanoElement } from '../ui/element.ts';
import { icon } from '../ui/icon.ts';
import { Live } from '../ui/live.ts';
import { whenLoaded } from '../ui/states.ts';
import { attempt, toast } from '../ui/toast.ts';
import { printSheet, recoverySheet, saveSheet } from './recovery-sheet.ts';

/** Makes a recovery key if the user wants one, and helps to keep it. Either way it then emits `done`. */
@customElement('nano-recovery-offer')
export class RecoveryOffer extends NanoElement {
  static override styles = css`
    code {
      padding: 14px;
      border: 1px solid var(--border);
      border-radius: var(--radius);
      background: var(--surface-sunken);
      font-size: 0.9375rem;
      line-height: 1.8;
      text-align: center;
      user-select: all;
    }
    code span {
      display: inline-block;
    }
    .row > button {
      flex: 1;
    }
  `;

  /** The label of the button that declines. */
  @property() decline = 'Not now';
  @state() private key?: string;
  private readonly action = new Action(this);
  private readonly account = new Live(this, { load: () => nano.accounts.current() });

  override render(): unknown {
    return whenLoaded(
      this.account,
      (account) => account && (this.key ? this.renderKey(account, this.key) : this.renderOffer(account)),
    );
  }

  private renderOffer({ recoveryKeyCreated }: Account): TemplateResult {
    const create = async (): Promise<void> => void (this.key = await nano.accounts.createRecoveryKey());
    return html`<form class="stack" @submit=${this.action.submit(create)}>
      <p class="muted">
        If you forget your password and no device is signed in, a recovery key is the only way back in.
        <strong>Nobody else can restore your account</strong>, not even whoever runs this relay.
        ${recoveryKeyCreated ? 'A new key makes your old one useless.' : ''}
      </p>
      ${this.action.renderError()}
      <div class="actions">
        <button type="button" @click=${() => this.emit('done')}>${this.decline}</button>
        ${this.action.renderSubmit(recoveryKeyCreated ? 'Replace recovery key' : 'Make a recovery key')}
      </div>
    </form>`;
  }

  private renderKey(account: Account, key: string): TemplateResult {
    const sheet = recoverySheet(account, key);
    const copy = (): Promise<void> => navigator.clipboard.writeText(key).then(() => toast('Copied.'));
    return html`<div class="stack">
      <p class="muted" role="status">
        Save or print it now, and keep it away from this device. It is shown only once.
      </p>
      <code translate="no">${key.split(/(?<=-)/).map((group) => html`<span>${group}</span>`)}</code>
      <div class="row wrap">
        <button @click=${() => saveSheet(sheet, account.username)}>${icon(Download)}Save</button>
        <button @click=${() => printSheet(sheet)}>${icon(Printer)}Print</button>
        <button @click=${() => attempt(copy)}>${icon(Copy)}Copy</button>
      </div>
      <button class="primary" @click=${() => this.emit('done')}>I have kept it safe</button>
    </div>`;
  }

  override updated(changed: Map<string, unknown>): void {
    // The button that had the focus is gone.
    if (changed.has('key') && this.key) this.renderRoot.querySelector('button')?.focus();
  }
}
