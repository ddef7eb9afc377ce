import { css, html, nothing, type TemplateResult } from 'lit';
import { customElement, property, state } from 'lit/decorators.js';
import { CloudOff, type IconNode, MonitorOff, TriangleAlert, WifiOff } from 'lucide';
import { nano } from '../bridge/bridge.ts';
import { Action } from '../ui/action.ts';
import { NanoElement } from '../ui/element.ts';
import { icon } from '../ui/icon.ts';
import { Live } from '../ui/live.ts';

interface Absence {
  icon: IconNode;
  title: string;
  cause?: string;
  /** Left out on a phone, where the space is better spent on files. */
  text?: string;
  retry?: boolean;
}

const SAVED = 'What is saved on this device still opens.';

/** Says which of this device, the relay and the room's computer is away. It is empty while none is. */
@customElement('nano-connection-banner')
export class ConnectionBanner extends NanoElement {
  static override styles = css`
    .callout {
      align-items: center;
      min-height: 40px;
      padding: 6px var(--gutter);
      border-radius: 0;
    }
    button.link {
      min-height: 28px;
      color: inherit;
    }
    @media (max-width: 760px) {
      .advice {
        display: none;
      }
      button.link {
        min-height: var(--control-height);
        margin-block: -6px;
      }
    }
  `;

  @property() room?: string;
  @state() private deviceOnline = navigator.onLine;
  private readonly retry = new Action(this);
  private readonly connection = new Live(this, {
    load: () => nano.connection.state(),
    on: ['connection.changed', 'worker.restarted'],
  });
  private readonly view = new Live(this, {
    key: () => this.room,
    load: async () => (this.room ? nano.rooms.get(this.room) : undefined),
    on: ['rooms.changed'],
  });

  override connectedCallback(): void {
    super.connectedCallback();
    for (const type of ['online', 'offline']) window.addEventListener(type, this.networkChanged);
    this.deviceOnline = navigator.onLine;
  }

  override disconnectedCallback(): void {
    super.disconnectedCallback();
    for (const type of ['online', 'offline']) window.removeEventListener(type, this.networkChanged);
  }

  override render(): TemplateResult {
    const absence = this.absence();
    return html`<div role="status">${absence ? this.renderAbsence(absence) : nothing}</div>`;
  }

  private renderAbsence({ icon: symbol, title, cause, text, retry }: Absence): TemplateResult {
    const button = html`<button class="link" @click=${this.tryNow}>
      ${this.retry.busy ? 'Trying…' : 'Try now'}
    </button>`;
    return html`<div class="callout warning">
      ${icon(symbol)}
      <p class="grow"><strong>${title}</strong> ${cause} <span class="advice">${text}</span></p>
      ${retry ? button : nothing}
    </div>`;
  }

  private absence(): Absence | undefined {
    const { status, error } = this.connection.value ?? {};
    // A relay on this very computer is reachable without a network.
    if (status === 'online') {
      if (this.view.value?.agent?.online !== false) return undefined;
      const text = `Its files return when it reconnects. ${SAVED}`;
      return { icon: MonitorOff, title: 'The computer that shares this folder is offline.', text };
    }
    if (!error) return undefined;
    if (!['relay-offline', 'device-offline', 'timeout'].includes(error.code)) {
      return {
        icon: TriangleAlert,
        title: 'Not connected.',
        cause: error.message,
        retry: status === 'offline',
      };
    }
    if (!this.deviceOnline) return { icon: WifiOff, title: 'This device is offline.', text: SAVED };
    const text = `Nano keeps trying. ${SAVED}`;
    return { icon: CloudOff, title: 'The relay is not answering.', text, retry: true };
  }

  private readonly networkChanged = (): void => {
    this.deviceOnline = navigator.onLine;
    this.tryNow();
  };

  private readonly tryNow = (): void => void this.retry.run(() => nano.connection.retry());
}
