import { html, nothing, type TemplateResult } from 'lit';
import { ArrowDown, ArrowUp, Check, CircleAlert, Clock, Pause, Play, RotateCw, X } from 'lucide';
import { counted, formatSize } from '../../common/wording/amounts.ts';
import type { LeftOut } from '../bridge/messages.ts';
import { icon, iconButton } from '../ui/icon.ts';
import { isOver, type Transfer, type TransferStatus } from './transfer.ts';

const MOST_LEFT_OUT_SHOWN = 20;

export function renderTransfer(transfer: Transfer, dismiss: () => void): TemplateResult {
  const { name, status } = transfer;
  const { state, bytes, size } = status;
  const showsBar = !isOver(transfer) && (state === 'running' || bytes > 0);
  return html`<li class=${state}>
    <span class="emblem">${icon(emblemOf(transfer))}</span>
    <div class="grow">
      <div class="truncate" title=${name}>${name}</div>
      ${showsBar ? html`<progress aria-label=${name} max=${size || 1} value=${bytes}></progress>` : nothing}
      <p class="small ${state === 'failed' ? 'error' : 'muted'}">${describe(status)}</p>
      ${renderLeftOut(status.leftOut)}
    </div>
    <div class="controls">${renderControls(transfer, dismiss)}</div>
  </li>`;
}

function emblemOf({ direction, status }: Transfer): typeof Check {
  if (status.state === 'done') return Check;
  if (status.state === 'failed') return CircleAlert;
  if (status.state === 'waiting') return Clock;
  return direction === 'upload' ? ArrowUp : ArrowDown;
}

function describe({ state, bytes, size, note }: TransferStatus): string {
  const amount = size === undefined ? 'Starting' : `${formatSize(bytes)} of ${formatSize(size)}`;
  const plain = {
    queued: 'In the queue',
    running: amount,
    waiting: 'Waiting for the connection',
    paused: bytes > 0 ? `Paused at ${amount}` : 'Paused',
    done: formatSize(bytes),
    failed: 'Failed',
    cancelled: 'Cancelled',
  };
  return note ?? plain[state];
}

function renderLeftOut(leftOut: LeftOut[] = []): unknown {
  if (leftOut.length === 0) return nothing;
  const shown = leftOut.slice(0, MOST_LEFT_OUT_SHOWN);
  return html`<details class="small">
    <summary>${counted(leftOut.length, 'item')} left out</summary>
    ${shown.map(({ path, reason }) => html`<p class="muted"><strong>${path}</strong>: ${reason}</p>`)}
    <p class="muted">The ZIP holds the full list.</p>
  </details>`;
}

function renderControls(transfer: Transfer, dismiss: () => void): unknown {
  const { name, status } = transfer;
  if (status.state === 'done') return nothing;
  // One button for all three, so that the focus stays on it as the state changes.
  const [symbol, verb] = isOver(transfer)
    ? [RotateCw, 'Retry']
    : status.state === 'paused'
      ? [Play, 'Resume']
      : [Pause, 'Pause'];
  return [
    iconButton(symbol, `${verb} ${name}`, () => (verb === 'Pause' ? transfer.pause() : transfer.resume())),
    isOver(transfer)
      ? iconButton(X, `Dismiss ${name}`, dismiss)
      : iconButton(X, `Cancel ${name}`, () => transfer.cancel()),
  ];
}
