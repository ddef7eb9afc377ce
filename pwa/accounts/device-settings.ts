import { html, nothing, type TemplateResult } from 'lit';
import { customElement } from 'lit/decorators.js';
import { type IconNode, Monitor, Smartphone, SquareTerminal } from 'lucide';
import type { Device } from '../../common/accounts/schemas.ts';
import { counted, formatAge } from '../../common/wording/amounts.ts';
import { nano } from '../bridge/bridge.ts';
import { NanoElement } from '../ui/element.ts';
import { icon } from '../ui/icon.ts';
import { Live } from '../ui/live.ts';
import { confirm } from '../ui/prompts.ts';
import { whenLoaded } from '../ui/states.ts';
import { setting } from './setting.ts';
import { signOut } from './sign-out.ts';
import { settingStyles } from './styles.ts';

@customElement('nano-device-settings')
export class DeviceSettings extends NanoElement {
  static override styles = settingStyles;

  private readonly devices = new Live(this, {
    load: () => nano.accounts.devices(),
    on: ['accounts.devices'],
  });

  override render(): unknown {
    return whenLoaded(this.devices, (devices) => {
      const others = devices.filter(({ current }) => !current);
      return html`<div class="page">
        <section class="card stack">
          <div class="stack tight">
            <h2>Where you are signed in</h2>
            <p class="muted">If you do not recognise one, sign it out and set a new password.</p>
          </div>
          <ul class="list">
            ${devices.map(renderDevice)}
          </ul>
        </section>
        ${
          others.length > 1
            ? html`<div class="actions">
                <button class="danger" @click=${() => end(others, counted(others.length, 'other device'))}>
                  Sign out all other devices
                </button>
              </div>`
            : nothing
        }
      </div>`;
    });
  }
}

function renderDevice(device: Device): TemplateResult {
  const { name, current, online, lastSeen, address, created } = device;
  return setting(
    html`<span class="row">${icon(iconOf(name))}<bdi>${name}</bdi></span
      >${current ? html`<span class="badge accent">This device</span>` : nothing}`,
    html`${online ? 'Online now' : `Last used ${formatAge(lastSeen)}`} · ${address}<br />Signed in
      ${formatAge(created)}`,
    html`<button
      aria-label="Sign out ${current ? 'this device' : name}"
      @click=${current ? signOut : () => end([device], name)}
    >
      Sign out
    </button>`,
  );
}

function iconOf(name: string): IconNode {
  if (name.startsWith('Terminal')) return SquareTerminal;
  return /Android|iPhone|iPad|iOS/.test(name) ? Smartphone : Monitor;
}

function end(devices: Device[], what: string): Promise<boolean> {
  return confirm({
    title: `Sign out ${what}?`,
    text: 'Access to your account ends at once. What was saved there for offline use is wiped the next time Nano is opened online.',
    action: 'Sign out',
    danger: true,
    run: () => nano.accounts.endDevices(devices.map(({ id }) => id)),
  });
}
