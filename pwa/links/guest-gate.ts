import { css, html, nothing, type PropertyValues, type TemplateResult } from 'lit';
import { customElement, property, state } from 'lit/decorators.js';
import { ref } from 'lit/directives/ref.js';
import { Check, KeyRound } from 'lucide';
import { fromPlainError, hasCode } from '../../common/errors.ts';
import type { GuestLink, RoomView } from '../../common/rooms/room-view.ts';
import { focusFirstField } from '../accounts/fields.ts';
import { nano } from '../bridge/bridge.ts';
import '../shell/bare-frame.ts';
import { Action } from '../ui/action.ts';
import { formatDay } from '../ui/dates.ts';
import { NanoElement } from '../ui/element.ts';
import { icon } from '../ui/icon.ts';
import { emptyState, skeleton } from '../ui/states.ts';
import { attempt } from '../ui/toast.ts';
import { linkFailure } from './link-failure.ts';

type Stage =
  | { name: 'opening' | 'password' | 'forgotten' }
  | { name: 'failed'; error: unknown }
  | { name: 'open'; room: string; link: GuestLink };

/** Opens a link for its guest: asks for its password, says why it does not work, or shows `content`. */
@customElement('nano-guest-gate')
export class GuestGate extends NanoElement {
  static override styles = css`
    :host {
      height: 100%;
    }
    .visit {
      display: grid;
      grid-template: minmax(0, 1fr) auto / minmax(0, 1fr);
      height: 100%;
    }
    aside {
      flex-wrap: wrap;
      justify-content: center;
      gap: 2px 12px;
    }
    .visit > aside {
      padding: 6px var(--gutter) max(6px, env(safe-area-inset-bottom));
      border-top: 1px solid var(--border);
      background: var(--surface-sunken);
    }
    aside button.link {
      min-height: 24px;
      color: inherit;
      font-weight: 400;
    }
    header.state {
      min-height: 0;
      padding: 0;
    }
  `;

  @property() token = '';
  @property({ attribute: false }) content!: (room: string) => unknown;
  @state() private stage: Stage = { name: 'opening' };
  private readonly unlocking = new Action(this);
  private unsubscribe?: () => void;

  override connectedCallback(): void {
    super.connectedCallback();
    this.unsubscribe = nano.on('session.ended', ({ reason }) => {
      if (this.stage.name !== 'open') return;
      this.stage = reason ? { name: 'failed', error: fromPlainError(reason) } : { name: 'forgotten' };
    });
  }

  override disconnectedCallback(): void {
    super.disconnectedCallback();
    this.unsubscribe?.();
  }

  override willUpdate(changed: PropertyValues<this>): void {
    if (changed.has('token')) void this.open();
  }

  override render(): TemplateResult {
    const { stage } = this;
    if (stage.name !== 'open' || stage.link.kind === 'upload')
      return html`<nano-bare-frame>${this.renderCard()}</nano-bare-frame>`;
    return html`<div class="visit">${this.content(stage.room)}${footnote(stage.link)}</div>`;
  }

  private renderCard(): TemplateResult {
    const { stage } = this;
    switch (stage.name) {
      case 'opening':
        return skeleton();
      case 'password':
        return this.renderPasswordForm();
      case 'failed':
        return linkFailure(stage.error, this.open);
      case 'forgotten': {
        const actions = html`<button @click=${this.open}>Open the link again</button>`;
        return emptyState({
          icon: Check,
          title: 'Forgotten',
          text: 'Nano has erased what it kept of this link on this device.',
          actions,
        });
      }
      case 'open':
        return html`<div class="stack">
          <nano-upload-page .room=${stage.room} .link=${stage.link}></nano-upload-page>${footnote(stage.link)}
        </div>`;
    }
  }

  private renderPasswordForm(): TemplateResult {
    const unlock = async (password: string): Promise<void> => {
      this.stage = await stageOf(await nano.links.open(this.token, password));
    };
    return html`<form
      class="stack"
      ${ref(focusFirstField)}
      @submit=${this.unlocking.submit((field) => unlock(field('password')))}
    >
      <header class="state">
        <span class="emblem">${icon(KeyRound)}</span>
        <h1>This link has a password</h1>
        <p class="muted">Whoever sent you the link can tell you.</p>
      </header>
      <label class="field"
        >Password <input name="password" type="password" autocomplete="off" required
      /></label>
      ${this.unlocking.renderError()} ${this.unlocking.renderSubmit('Open')}
    </form>`;
  }

  private readonly open = async (): Promise<void> => {
    const { token } = this;
    this.stage = { name: 'opening' };
    const failed = (error: unknown): Stage =>
      hasCode(error, 'needs-password') ? { name: 'password' } : { name: 'failed', error };
    const stage = await nano.links.open(token).then(stageOf).catch(failed);
    if (token === this.token) this.stage = stage;
  };
}

async function stageOf({ id, link }: RoomView): Promise<Stage> {
  if (!link) throw new Error('A guest’s view of a room names its link.');
  if (link.kind === 'upload') await import('./upload-page.ts');
  return { name: 'open', room: id, link };
}

function footnote({ from, expires }: GuestLink): TemplateResult {
  return html`<aside class="row muted small" aria-label="About this link">
    <span
      >Shared by
      ${from}${expires === undefined ? nothing : ` until ${formatDay(expires).replace('Today', 'today')}`}</span
    >
    <button class="link" @click=${() => attempt(() => nano.links.forget())}>Forget on this device</button>
  </aside>`;
}
