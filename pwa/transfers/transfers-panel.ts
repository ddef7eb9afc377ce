import { css, html, nothing, type TemplateResult } from 'lit';
import { customElement, state } from 'lit/decorators.js';
import { repeat } from 'lit/directives/repeat.js';
import { ChevronDown, ChevronUp, X } from 'lucide';
import { currentScope } from '../bridge/scope.ts';
import { NanoElement } from '../ui/element.ts';
import { iconButton } from '../ui/icon.ts';
import { showOutbox } from './outbox-rows.ts';
import { Speedometer, summarize } from './summary.ts';
import { isOver, type Transfer, type TransferState } from './transfer.ts';
import { transferList } from './transfer-list.ts';
import { renderTransfer } from './transfer-row.ts';

const MOST_ROWS = 50;
const TICK_MS = 1_000;
/** Which rows are shown when there are too many. */
const URGENCY: TransferState[] = ['failed', 'running', 'waiting', 'paused', 'queued', 'cancelled', 'done'];

/** Uploads and downloads, in a corner of every page. It is empty while there are none. */
@customElement('nano-transfers-panel')
export class TransfersPanel extends NanoElement {
  static override styles = css`
    section {
      position: fixed;
      right: 20px;
      /* Clear of the selection's bar, the chat's composer and the phone's add button. */
      bottom: calc(84px + env(safe-area-inset-bottom));
      z-index: 40;
      display: flex;
      flex-direction: column;
      width: 380px;
      max-height: min(420px, 50dvh);
      overflow: hidden;
      border: 1px solid var(--border);
      border-radius: var(--radius-large);
      background: var(--surface-raised);
      box-shadow: var(--shadow-large);
    }
    header {
      gap: 0;
      padding: 8px 8px 8px 16px;
    }
    h2 {
      font-size: 0.875rem;
    }
    p {
      font-variant-numeric: tabular-nums;
    }
    section > progress {
      flex: none;
      height: 3px;
      border-radius: 0;
    }
    ul {
      overflow-y: auto;
      border-top: 1px solid var(--border);
    }
    .list > li {
      padding: 8px 8px 8px 16px;
    }
    li progress {
      display: block;
      height: 4px;
      margin: 4px 0;
    }
    .emblem {
      color: var(--text-muted);
    }
    .running .emblem {
      color: var(--accent-text);
    }
    .done .emblem {
      color: var(--success);
    }
    .failed .emblem {
      color: var(--danger);
    }
    .paused,
    .waiting {
      --progress-color: var(--text-muted);
    }
    .controls {
      display: flex;
    }
    summary {
      color: var(--warning);
      cursor: pointer;
    }
    footer {
      padding: 6px 8px;
      border-top: 1px solid var(--border);
    }
    @media (max-width: 760px) {
      section {
        inset-inline: 8px;
        width: auto;
      }
    }
  `;

  /** What the user chose. Until then the rows show while they have something to say. */
  @state() private collapsed?: boolean;
  private tick?: ReturnType<typeof setTimeout>;
  private readonly speedometer = new Speedometer();
  private subscriptions: (() => void)[] = [];

  override connectedCallback(): void {
    super.connectedCallback();
    this.subscriptions = [transferList.subscribe(() => this.requestUpdate()), showOutbox(currentScope())];
  }

  override disconnectedCallback(): void {
    super.disconnectedCallback();
    for (const unsubscribe of this.subscriptions.splice(0)) unsubscribe();
  }

  /** The time left also changes while nothing arrives. */
  override updated(): void {
    clearTimeout(this.tick);
    const isRunning = transferList.all.some(({ status }) => status.state === 'running');
    if (isRunning) this.tick = setTimeout(() => this.requestUpdate(), TICK_MS);
  }

  override render(): TemplateResult | typeof nothing {
    const transfers = transferList.all;
    if (transfers.length === 0) return nothing;
    const { title, detail, fraction } = summarize(transfers, this.speedometer);
    const collapsed = this.collapsed ?? !deserveRows(transfers);
    const toggle = (): void => void (this.collapsed = !collapsed);
    return html`<section aria-label="Transfers">
      <header class="row">
        <div class="grow">
          <h2>${title}</h2>
          ${detail && html`<p class="small muted truncate">${detail}</p>`}
        </div>
        <span class="visually-hidden" role="status"
          >${fraction === undefined ? `Finished: ${title}` : ''}</span
        >
        ${iconButton(collapsed ? ChevronUp : ChevronDown, collapsed ? 'Show transfers' : 'Hide transfers', toggle)}
        ${transfers.every(isDismissible) ? iconButton(X, 'Close transfers', () => this.dismiss(transfers)) : nothing}
      </header>
      ${fraction === undefined ? nothing : html`<progress aria-label="All transfers" value=${fraction}></progress>`}
      ${collapsed ? nothing : [this.renderRows(transfers), this.renderFooter(transfers)]}
    </section>`;
  }

  private renderRows(transfers: Transfer[]): TemplateResult {
    const rank = ({ status }: Transfer): number => URGENCY.indexOf(status.state);
    const urgent = new Set(transfers.toSorted((a, b) => rank(a) - rank(b)).slice(0, MOST_ROWS));
    const hidden = transfers.length - urgent.size;
    return html`<ul class="list" tabindex="0" aria-label="Files">
      ${repeat(
        transfers.filter((transfer) => urgent.has(transfer)),
        ({ id }) => id,
        (transfer) => renderTransfer(transfer, () => this.dismiss([transfer])),
      )}
      ${hidden > 0 ? html`<li class="small muted">and ${hidden.toLocaleString('en')} more</li>` : nothing}
    </ul>`;
  }

  private renderFooter(transfers: Transfer[]): unknown {
    const open = transfers.filter((transfer) => !isOver(transfer));
    const paused = open.filter(({ status }) => status.state === 'paused');
    const failed = transfers.filter(({ status }) => status.state === 'failed');
    if (open.length < 2 && failed.length < 2) return nothing;
    const button = (label: string, some: Transfer[], verb: 'pause' | 'resume' | 'cancel'): unknown =>
      some.length === 0
        ? nothing
        : html`<button class="quiet" @click=${() => some.forEach((transfer) => transfer[verb]())}>
            ${label}
          </button>`;
    return html`<footer class="actions">
      ${button('Retry failed', failed, 'resume')}
      ${paused.length === open.length ? button('Resume all', open, 'resume') : button('Pause all', open, 'pause')}
      ${button('Cancel all', open, 'cancel')}
    </footer>`;
  }

  private dismiss(transfers: Transfer[]): void {
    for (const transfer of transfers) {
      if (!['done', 'cancelled'].includes(transfer.status.state)) transfer.cancel();
    }
    transferList.remove(transfers);
    if (transferList.all.length === 0) this.collapsed = undefined;
  }
}

/** On a phone the rows would cover the page, so there only a failure opens them. */
function deserveRows(transfers: Transfer[]): boolean {
  const isPhone = matchMedia('(max-width: 760px)').matches;
  return transfers.some(({ status: { state, note, leftOut } }) =>
    isPhone ? state === 'failed' : state !== 'done' || note !== undefined || Boolean(leftOut?.length),
  );
}

/** A refused upload in the outbox may be the only copy, so closing the panel must not drop it. */
function isDismissible(transfer: Transfer): boolean {
  return isOver(transfer) && (transfer.needsTab || transfer.status.state === 'done');
}
