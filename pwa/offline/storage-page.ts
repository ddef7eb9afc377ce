import { css, html, nothing, type TemplateResult } from 'lit';
import { customElement } from 'lit/decorators.js';
import { HardDrive, Info, Pin } from 'lucide';
import { displayName, nameOf } from '../../common/drive/path.ts';
import { counted, formatAge, formatSize } from '../../common/wording/amounts.ts';
import { nano } from '../bridge/bridge.ts';
import { NanoElement } from '../ui/element.ts';
import { icon } from '../ui/icon.ts';
import { Live } from '../ui/live.ts';
import { emptyState, whenLoaded } from '../ui/states.ts';
import { attempt, toast } from '../ui/toast.ts';
import type { PinView, StorageUsage } from '../worker/offline/offline-service.ts';
import { keepOffline } from './keep-offline.ts';

const LIMITS = [0, 100e6, 500e6, 2e9, 10e9, 50e9];

/** What this device keeps, and the means to remove it. */
@customElement('nano-storage-page')
export class StoragePage extends NanoElement {
  static override styles = css`
    .meter {
      display: flex;
      gap: 2px;
      height: 10px;
      overflow: hidden;
      border-radius: 5px;
      background: var(--border);
    }
    .legend {
      gap: 4px 20px;
    }
    .dot {
      width: 10px;
      height: 10px;
      border-radius: 50%;
    }
    .list .icon-svg {
      color: var(--accent-text);
    }
    .limit {
      align-items: end;
      justify-content: space-between;
    }
  `;

  private readonly usage = new Live(this, {
    load: () => nano.offline.usage(),
    on: ['offline.changed', 'outbox.changed'],
  });
  private readonly rooms = new Live(this, { load: () => nano.rooms.list(), on: ['rooms.changed'] });
  private readonly browser = new Live(this, {
    load: async () => ({
      ...(await navigator.storage.estimate()),
      persisted: await navigator.storage.persisted(),
    }),
    on: ['offline.changed'],
  });

  override render(): unknown {
    return whenLoaded(this.usage, (usage) => {
      if (!usage.remembered) {
        const text = 'To keep files for use offline, sign in again and tick “Remember me”.';
        return emptyState({ icon: HardDrive, title: 'Nothing is stored on this device', text });
      }
      return html`<div class="page">
        ${this.renderTotal(usage)} ${this.renderPins(usage)} ${this.renderRecent(usage)}
      </div>`;
    });
  }

  private renderTotal({ pinned, recent, outbox }: StorageUsage): TemplateResult {
    const parts = [
      { label: 'Kept offline', bytes: pinned.bytes, color: 'var(--accent)' },
      { label: 'Recently opened', bytes: recent.bytes, color: 'var(--success)' },
      { label: 'Waiting to upload', bytes: outbox.bytes, color: 'var(--warning)' },
    ];
    const total = parts.reduce((sum, { bytes }) => sum + bytes, 0);
    const { quota, usage = 0 } = this.browser.value ?? {};
    return html`<section class="card stack">
      <div class="stack tight">
        <h2>${formatSize(total)} of files on this device</h2>
        <p class="muted">
          They are not encrypted here, and signing out removes them.
          ${quota ? `${formatSize(Math.max(0, quota - usage))} is free for Nano in this browser.` : nothing}
        </p>
      </div>
      <div class="meter" aria-hidden="true">
        ${parts.map(({ bytes, color }) => (bytes > 0 ? html`<span style="flex: ${bytes} 0 4px; background: ${color}"></span>` : nothing))}
      </div>
      <div class="legend row wrap small">
        ${parts.map(
          ({ label, bytes, color }) =>
            html`<span class="row">
              <span class="dot" style="background: ${color}"></span>${label}
              <span class="muted">${formatSize(bytes)}</span>
            </span>`,
        )}
      </div>
    </section>`;
  }

  private renderPins({ pins }: StorageUsage): TemplateResult {
    const atRisk = html`<p class="callout small">
      ${icon(Info)}<span
        >The browser may remove these if the disk runs low. Installing Nano as an app usually prevents
        that.</span
      >
    </p>`;
    const hint =
      pins.length > 0
        ? 'These follow every change while Nano is open.'
        : 'Nothing yet. Choose “Keep offline” in the menu of a file or folder.';
    return html`<section class="card stack">
      <div class="stack tight">
        <h2>Kept offline</h2>
        <p class="muted">${hint}</p>
      </div>
      ${
        pins.length > 0
          ? html`<ul class="list">
              ${pins.map((pin) => this.renderPin(pin))}
            </ul>`
          : nothing
      }
      ${pins.length > 0 && this.browser.value?.persisted === false ? atRisk : nothing}
    </section>`;
  }

  private renderPin(pin: StorageUsage['pins'][number]): TemplateResult {
    const room = this.rooms.value?.find(({ id }) => id === pin.room)?.name;
    const name = displayName(nameOf(pin.path)) || 'All files';
    const facts = [room, counted(pin.files, 'file'), formatSize(pin.bytes), freshness(pin)];
    const remove = (): Promise<void> => attempt(() => keepOffline(pin.room, pin.path, false));
    return html`<li>
      ${icon(Pin)}
      <div class="grow">
        <div class="truncate" title=${displayName(pin.path)}>${name}</div>
        <p class="small muted">${facts.filter(Boolean).join(' · ')}</p>
        ${pin.error && !pin.syncing ? html`<p class="small error">${pin.error.message}</p>` : nothing}
      </div>
      <button aria-label="Stop keeping ${name}" @click=${remove}>Stop keeping</button>
    </li>`;
  }

  private renderRecent({ recent }: StorageUsage): TemplateResult {
    const limits = [...new Set([...LIMITS, recent.limit])].sort((a, b) => a - b);
    const option = (limit: number): TemplateResult =>
      html`<option value=${limit} ?selected=${limit === recent.limit}>
        ${limit > 0 ? formatSize(limit) : 'Nothing'}
      </option>`;
    const setLimit = ({ target }: Event): Promise<void> =>
      attempt(() => nano.offline.setLimit(Number((target as HTMLSelectElement).value)));
    const clear = async (): Promise<void> => {
      await nano.offline.clearRecent();
      toast('Recently opened files were removed from this device.');
    };
    return html`<section class="card stack">
      <div class="stack tight">
        <h2>Recently opened</h2>
        <p class="muted">
          ${counted(recent.files, 'file')}, ${formatSize(recent.bytes)}. When the limit is reached, what you
          opened longest ago is removed first.
        </p>
      </div>
      <div class="limit row wrap">
        <label class="field">
          Keep up to
          <select @change=${setLimit}>
            ${limits.map(option)}
          </select>
        </label>
        <button ?disabled=${recent.bytes === 0} @click=${() => attempt(clear)}>Clear now</button>
      </div>
    </section>`;
  }
}

function freshness({ syncing, synced }: PinView): string {
  if (syncing) return 'Updating…';
  return synced ? `Updated ${formatAge(synced)}` : 'Not complete yet';
}
