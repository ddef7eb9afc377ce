import { css, html, type TemplateResult } from 'lit';
import { customElement } from 'lit/decorators.js';
import { TriangleAlert } from 'lucide';
import { type About, ABOUT_PATH } from '../../common/about/about.ts';
import { NanoError } from '../../common/errors.ts';
import { counted } from '../../common/wording/amounts.ts';
import { NanoElement } from '../ui/element.ts';
import { icon } from '../ui/icon.ts';
import { Live } from '../ui/live.ts';
import { whenLoaded } from '../ui/states.ts';

const TLS = {
  relay: 'HTTPS',
  proxy: 'HTTPS, through a proxy',
  none: 'Plain HTTP, fit for this computer only',
};
const REGISTRATION = { invite: 'By invitation', open: 'Open to anyone', closed: 'Closed' };

@customElement('nano-about-page')
export class AboutPage extends NanoElement {
  static override styles = css`
    dl > div {
      display: flex;
      flex-wrap: wrap;
      gap: 0 16px;
      padding: 8px 0;
      border-top: 1px solid var(--border);
    }
    dt {
      flex: 0 0 130px;
      color: var(--text-muted);
    }
    dd {
      flex: 1 1 160px;
      min-width: 0;
    }
  `;

  private readonly build = new Live(this, {
    load: () => getJson<{ version: string; hash: string }>('build.json'),
  });
  private readonly relay = new Live(this, { load: () => getJson<About>(ABOUT_PATH) });

  override render(): TemplateResult {
    return html`<div class="stack">
      <p>
        Nano shares folders that stay on their owner's computer. The relay between you can read neither files
        nor messages.
      </p>
      <p class="callout warning">
        ${icon(TriangleAlert)}<span>Nano has had no outside audit and no Common Criteria certification.</span>
      </p>
      <h2>This app</h2>
      ${whenLoaded(this.build, ({ version, hash }) =>
        renderFacts({
          Version: version,
          'Build hash': html`<code>${hash}</code>`,
          'Check it': html`<code>nano-share verify ${new URL('.', location.href).href}</code>`,
          Encryption: 'AES-SIV, X25519, Ed25519, Argon2id',
          Scripts: 'Only from this address, and never from a shared file',
          Licence: html`MIT, with <a href="notices.txt" target="_blank">notices</a> for what it includes`,
        }),
      )}
      <h2>This relay</h2>
      ${whenLoaded(this.relay, (relay) => renderFacts(describeRelay(relay)))}
    </div>`;
  }
}

function describeRelay(relay: About): Record<string, string> {
  return {
    Version: relay.version,
    Connection: TLS[relay.tls],
    'Trusted proxies':
      relay.trustedProxies > 0 ? counted(relay.trustedProxies, 'address', 'addresses') : 'None',
    Registration: REGISTRATION[relay.registration],
    'Wrong guesses': `${relay.failuresPerAccount} an hour for an account, ${relay.failuresPerAddress} from an address`,
    Mail: relay.mail === 'smtp' ? 'Sent by SMTP' : "Saved in the relay's outbox folder",
    Metrics: relay.metrics === 'token' ? 'Behind a token' : "On the relay's own computer only",
    Licences: relay.licences ? 'Needed for each computer' : 'Not used',
  };
}

function renderFacts(facts: Record<string, unknown>): TemplateResult {
  return html`<dl>
    ${Object.entries(facts).map(
      ([name, fact]) =>
        html`<div>
          <dt>${name}</dt>
          <dd>${fact}</dd>
        </div>`,
    )}
  </dl>`;
}

async function getJson<T>(path: string): Promise<T> {
  const response = await fetch(path).catch(() => undefined);
  if (response?.ok) return response.json();
  throw new NanoError('relay-offline', 'The relay cannot be reached.');
}
