import { html, nothing, type ReactiveControllerHost, type TemplateResult } from 'lit';
import { CircleAlert } from 'lucide';
import { hasCode, messageOf } from '../../common/errors.ts';
import { icon } from './icon.ts';

/** Something that the user started: whether it is still running, and why it failed. */
export class Action {
  busy = false;
  error?: unknown;

  constructor(private readonly host: Pick<ReactiveControllerHost, 'requestUpdate'>) {}

  /** Resolves to whether the work succeeded. A second press while busy does nothing. */
  async run(work: () => Promise<unknown>): Promise<boolean> {
    if (this.busy) return false;
    this.update(true, undefined);
    try {
      await work();
      this.update(false, undefined);
      return true;
    } catch (error) {
      this.update(false, hasCode(error, 'cancelled') ? undefined : error);
      return false;
    }
  }

  /** A `submit` listener. The form keeps what was typed. */
  submit(
    work: (field: (name: string) => string, data: FormData) => Promise<unknown>,
  ): (event: SubmitEvent) => void {
    return (event) => {
      event.preventDefault();
      const data = new FormData(event.target as HTMLFormElement, event.submitter);
      void this.run(() => work((name) => String(data.get(name) ?? ''), data));
    };
  }

  /** The error, to place where it happened. */
  renderError(): TemplateResult | typeof nothing {
    if (this.error === undefined) return nothing;
    return html`<p class="callout danger" role="alert">
      ${icon(CircleAlert)}<span>${messageOf(this.error)}</span>
    </p>`;
  }

  /** It stays enabled while busy, because a disabled button would lose the focus. */
  renderSubmit(label: string, { danger = false } = {}): TemplateResult {
    return html`<button class="primary ${danger ? 'danger' : ''}" aria-busy=${this.busy}>
      ${this.busy ? html`<span class="spinner"></span>` : nothing}${label}
    </button>`;
  }

  private update(busy: boolean, error: unknown): void {
    this.busy = busy;
    this.error = error;
    this.host.requestUpdate();
  }
}
