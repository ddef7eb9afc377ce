import { css, html, nothing, type TemplateResult } from 'lit';
import { customElement, query } from 'lit/decorators.js';
import type { Account } from '../../common/accounts/accounts-client.ts';
import { nano } from '../bridge/bridge.ts';
import { Action } from '../ui/action.ts';
import { toAvatar } from '../ui/avatar.ts';
import { NanoElement } from '../ui/element.ts';
import { Live } from '../ui/live.ts';
import { whenLoaded } from '../ui/states.ts';
import { changeWithCode } from './code-dialog.ts';
import { openEmailDialog } from './email-dialog.ts';
import { setting } from './setting.ts';
import { signOut } from './sign-out.ts';
import { settingStyles } from './styles.ts';

@customElement('nano-account-settings')
export class AccountSettings extends NanoElement {
  static override styles = [
    settingStyles,
    css`
      nano-avatar {
        --avatar-size: 56px;
      }
    `,
  ];

  @query('input') private readonly picker!: HTMLInputElement;
  private readonly action = new Action(this);
  private readonly account = new Live(this, {
    load: () => nano.accounts.current(),
    on: ['accounts.changed'],
  });

  override render(): unknown {
    return whenLoaded(this.account, (account) => account && this.renderAccount(account));
  }

  private renderAccount(account: Account): TemplateResult {
    return html`<div class="page">
      <section class="card stack">${this.renderProfile(account)} ${this.action.renderError()}</section>
      <section class="card">
        <ul class="list">
          ${setting(
            'Email',
            html`${account.email}<br />Other people do not see it.`,
            html`<button @click=${openEmailDialog}>Change email</button>`,
          )}
          ${setting(
            'Sign out',
            'Removes what Nano saved in this browser.',
            html`<button @click=${signOut}>Sign out</button>`,
          )}
          ${setting(
            'Delete account',
            'Your rooms are deleted with it. The files on your computers stay.',
            html`<button class="danger" @click=${() => deleteAccount(account)}>Delete account</button>`,
          )}
        </ul>
      </section>
    </div>`;
  }

  private renderProfile({ username, avatar }: Account): TemplateResult {
    const remove = (): Promise<boolean> => this.action.run(() => nano.accounts.setAvatar(undefined));
    return html`<div class="row setting">
      <nano-avatar .name=${username} .image=${avatar}></nano-avatar>
      <div class="grow">
        <h2>${username}</h2>
        <p class="muted">Others see your username and picture.</p>
      </div>
      <div class="row">
        <button @click=${() => this.picker.click()}>${avatar ? 'Change picture' : 'Add a picture'}</button>
        ${avatar ? html`<button class="quiet" @click=${remove}>Remove</button>` : nothing}
      </div>
      <input type="file" accept="image/*" hidden @change=${this.setPicture} />
    </div>`;
  }

  private async setPicture(): Promise<void> {
    const file = this.picker.files?.[0];
    if (file) await this.action.run(async () => nano.accounts.setAvatar(await toAvatar(file)));
    this.picker.value = '';
  }
}

function deleteAccount({ username }: Account): Promise<void> {
  return changeWithCode({
    title: `Delete the account ${username}?`,
    text:
      'This cannot be undone. The rooms that you own are deleted for all their members, and you leave the others. ' +
      'The files on your computers stay. Nobody can use your username again.',
    action: 'Delete account',
    danger: true,
    run: (factor) => nano.accounts.deleteAccount(factor),
    done: 'Your account is deleted.',
  });
}
