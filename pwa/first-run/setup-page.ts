import { css, html, nothing, type TemplateResult } from 'lit';
import { customElement, property, state } from 'lit/decorators.js';
import type { AgentView } from '../../common/agents/agent-directory.ts';
import { hasCode } from '../../common/errors.ts';
import { nano } from '../bridge/bridge.ts';
import '../manager/share-form.ts';
import { href, navigate, roomHref, signInAndReturn } from '../shell/address.ts';
import { NanoElement } from '../ui/element.ts';
import { Live } from '../ui/live.ts';
import { whenLoaded } from '../ui/states.ts';
import './connect-form.ts';

/** What the address says. Each step takes its own part out, so that a reload goes on where it was. */
interface SetupLink {
  claim?: string;
  pair?: string;
  computer?: string;
  folder?: string;
}

type Step =
  { name: 'account' } | { name: 'computer' } | { name: 'folder'; agents: AgentView[] } | { name: 'leaving' };

const STEPS = ['account', 'computer', 'folder'];

/** The first run, and the page behind a pairing link: an account, a computer with its passcode, a folder. */
@customElement('nano-setup-page')
export class SetupPage extends NanoElement {
  static override styles = css`
    ol {
      display: flex;
      gap: 6px;
      padding: 0;
      list-style: none;
    }
    li {
      flex: 1;
      padding-top: 6px;
      border-top: 3px solid var(--border);
      color: var(--text-muted);
      font-size: 0.75rem;
      font-weight: 500;
      text-transform: capitalize;
    }
    li.reached {
      border-color: var(--accent);
    }
    li[aria-current] {
      color: var(--text);
    }
  `;

  @property({ attribute: false }) link: SetupLink = {};
  /** The account has just been made, and is offered its recovery key. */
  @state() private offersRecovery = false;
  private readonly step = new Live(this, {
    load: () => this.findStep(),
    key: () => JSON.stringify(this.link),
  });

  override render(): unknown {
    return whenLoaded(this.step, (step) => {
      if (this.offersRecovery) return this.renderRecovery();
      if (step.name === 'account') return this.renderAccount();
      if (step.name === 'computer') return this.renderComputer();
      return step.name === 'folder' ? this.renderFolder(step.agents) : nothing;
    });
  }

  /** With nothing in the address, this is just "Share a folder". */
  private get isSetup(): boolean {
    return Object.keys(this.link).length > 0;
  }

  private renderAccount(): TemplateResult {
    const form = html`<p class="muted">
        Three short steps, and a folder of yours is shared. First, your account.
      </p>
      <nano-new-account-form
        .secret=${this.link.claim}
        @created=${() => (this.offersRecovery = true)}
      ></nano-new-account-form>`;
    return this.renderStep('account', 'Welcome to Nano', form);
  }

  private renderRecovery(): TemplateResult {
    const done = (): void => {
      this.offersRecovery = false;
      this.continueWith({ claim: undefined });
    };
    return this.renderStep(
      'account',
      undefined,
      html`<nano-recovery-offer @done=${done}></nano-recovery-offer>`,
    );
  }

  private renderComputer(): TemplateResult {
    const connected = ({ detail }: CustomEvent<string>): void =>
      this.continueWith({ claim: undefined, pair: undefined, computer: detail });
    const form = html`<nano-connect-form
      .token=${this.link.pair}
      @connected=${connected}
    ></nano-connect-form>`;
    return this.renderStep('computer', 'Connect your computer', form);
  }

  private renderFolder(agents: AgentView[]): TemplateResult {
    const shared = ({ detail }: CustomEvent<string>): void =>
      navigate(roomHref(detail, 'files'), { replace: true });
    const form = html`<p class="muted">It stays where it is, and is not uploaded in advance.</p>
      <nano-share-folder-form .agents=${agents} .folder=${this.link.folder} @shared=${shared}>
        <a class="button quiet" href=${href(this.isSetup ? 'computers' : '')}
          >${this.isSetup ? 'Later' : 'Cancel'}</a
        >
      </nano-share-folder-form>`;
    return this.renderStep('folder', 'Choose a folder to share', form);
  }

  private renderStep(step: string, title: string | undefined, content: TemplateResult): TemplateResult {
    const marks = STEPS.map(
      (name, at) =>
        html`<li
          class=${at <= STEPS.indexOf(step) ? 'reached' : ''}
          aria-current=${name === step ? 'step' : nothing}
        >
          ${name}
        </li>`,
    );
    return html`<div class="stack">
      <ol aria-label="Steps" ?hidden=${!this.isSetup}>
        ${marks}
      </ol>
      ${title ? html`<h1>${title}</h1>` : nothing} ${content}
    </div>`;
  }

  private continueWith(change: SetupLink): void {
    const parts = Object.entries({ ...this.link, ...change }).filter(([, value]) => value !== undefined);
    navigate(href('welcome', Object.fromEntries(parts)), { replace: true });
  }

  private async findStep(): Promise<Step> {
    const { claim, pair, computer } = this.link;
    if (claim && !(await nano.accounts.relayInfo()).claimed) {
      await Promise.all([import('../accounts/new-account-form.ts'), import('../accounts/recovery-offer.ts')]);
      return { name: 'account' };
    }
    if (!(await nano.accounts.current())) return leave(signInAndReturn);
    const agents = await nano.agents.list();
    // The first-run link is often opened again from the terminal, long after it was used.
    if (pair && claim && agents.length > 0 && (await isSpent(pair))) return leave(() => replaceWith(''));
    if (pair) return { name: 'computer' };
    const usable = agents.filter(({ id, online }) => online && id === (computer ?? id));
    return usable.length > 0 ? { name: 'folder', agents: usable } : leave(() => replaceWith('computers'));
  }
}

function leave(go: () => void): Step {
  go();
  return { name: 'leaving' };
}

function replaceWith(page: string): void {
  navigate(href(page), { replace: true });
}

function isSpent(token: string): Promise<boolean> {
  return nano.agents.readPairing(token).then(
    () => false,
    (error) => hasCode(error, 'expired'),
  );
}
