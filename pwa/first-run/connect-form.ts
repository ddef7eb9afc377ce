import { html, nothing, type TemplateResult } from 'lit';
import { customElement, property } from 'lit/decorators.js';
import { plainDigits } from '../../common/accounts/typed-text.ts';
import type { PairingOffer } from '../../common/agents/pairing.ts';
import { checkNewPasscode, MIN_PASSCODE_DIGITS } from '../../common/agents/passcode.ts';
import { describePlatform } from '../../common/agents/wording.ts';
import { NanoError } from '../../common/errors.ts';
import { nano } from '../bridge/bridge.ts';
import { rememberPasscode } from '../manager/access.ts';
import { Action } from '../ui/action.ts';
import { NanoElement } from '../ui/element.ts';
import { Live } from '../ui/live.ts';
import { whenLoaded } from '../ui/states.ts';

/** Accepts a pairing link, with the computer's first passcode. Emits `connected` with the agent's id. */
@customElement('nano-connect-form')
export class ConnectForm extends NanoElement {
  @property() token = '';
  private readonly connecting = new Action(this);
  private readonly offer = new Live(this, {
    load: () => nano.agents.readPairing(this.token),
    key: () => this.token,
  });

  override render(): unknown {
    return whenLoaded(this.offer, (offer) => this.renderForm(offer));
  }

  private renderForm({ name, platform, wantsPasscode }: PairingOffer): TemplateResult {
    return html`<form class="stack" @submit=${this.connecting.submit((field) => this.connect(field))}>
      <p class="muted">
        This ${describePlatform(platform)} computer will share folders for your account. Go on only if the
        link came from a computer of your own.
      </p>
      <label class="field"
        >Computer name <input name="name" value=${name} maxlength="64" autocomplete="off" required
      /></label>
      ${wantsPasscode ? this.renderPasscodeFields() : nothing} ${this.connecting.renderError()}
      ${this.connecting.renderSubmit('Connect')}
    </form>`;
  }

  private renderPasscodeFields(): TemplateResult {
    const field = (name: string): TemplateResult =>
      html`<input name=${name} type="password" inputmode="numeric" autocomplete="one-time-code" required />`;
    return html`<label class="field">
        Admin passcode ${field('passcode')}
        <small>
          ${MIN_PASSCODE_DIGITS} digits or more. The app asks for it before it changes what this computer
          shares, so that a stolen password is not enough.
        </small>
      </label>
      <label class="field">Repeat it ${field('again')}</label>`;
  }

  private async connect(field: (name: string) => string): Promise<void> {
    const passcode = field('passcode') || undefined;
    if (passcode) checkNewPasscode(passcode);
    if (plainDigits(field('passcode')) !== plainDigits(field('again'))) {
      throw new NanoError('invalid-input', 'The two passcodes differ.');
    }
    const { id } = await nano.agents.acceptPairing(this.token, { name: field('name'), passcode });
    if (passcode) rememberPasscode(id, passcode);
    this.emit('connected', id);
  }
}
