import { css, html, nothing, type TemplateResult } from 'lit';
import { customElement, property } from 'lit/decorators.js';
import type { Entry } from '../../../common/drive/entry.ts';
import { displayName, parentOf } from '../../../common/drive/path.ts';
import { messageOf } from '../../../common/errors.ts';
import { counted, formatSize } from '../../../common/wording/amounts.ts';
import { nano } from '../../bridge/bridge.ts';
import { formatDateTime } from '../../ui/dates.ts';
import { openDialog } from '../../ui/dialog.ts';
import { NanoElement } from '../../ui/element.ts';
import { Live } from '../../ui/live.ts';

export const BROKEN_EXPLANATION =
  'It is a link that leads nowhere or out of the shared folder, or something that Nano is not allowed to read.';

@customElement('nano-entry-details')
class EntryDetails extends NanoElement {
  static override styles = css`
    dl {
      display: grid;
      grid-template-columns: auto minmax(0, 1fr);
      gap: 10px 24px;
    }
    dt {
      color: var(--text-muted);
    }
  `;

  @property() room = '';
  @property() path = '';
  @property({ attribute: false }) entry!: Entry;
  private readonly measured = new Live(this, {
    load: async () =>
      this.entry.type === 'folder' ? nano.drives.folderSize(this.room, this.path) : undefined,
  });

  override render(): TemplateResult {
    const { type, size, modified, link } = this.entry;
    if (type === 'broken') return html`<p>This cannot be opened. ${BROKEN_EXPLANATION}</p>`;
    return html`<dl aria-live="polite">
      ${fact('Where', displayName(parentOf(this.path)).replaceAll('/', ' › ') || 'All files')}
      ${type === 'file' ? fact('Size', exactSize(size)) : this.renderMeasured()}
      ${fact('Modified', formatDateTime(modified))} ${link ? fact('Kind', 'Symbolic link') : nothing}
    </dl>`;
  }

  private renderMeasured(): TemplateResult {
    const { value, error } = this.measured;
    if (!value) return fact('Size', error ? messageOf(error) : 'Counting…');
    const floor = value.complete ? '' : 'At least ';
    return html`${fact('Size', floor + exactSize(value.bytes))}
    ${fact('Holds', `${floor}${counted(value.files, 'file')} and ${counted(value.folders, 'folder')}`)}`;
  }
}

function fact(name: string, value: string): TemplateResult {
  return html`<dt>${name}</dt>
    <dd>${value}</dd>`;
}

function exactSize(bytes: number): string {
  return bytes < 1000 ? counted(bytes, 'byte') : `${formatSize(bytes)} (${counted(bytes, 'byte')})`;
}

export function showDetails(room: string, path: string, entry: Entry): Promise<void> {
  const details = Object.assign(new EntryDetails(), { room, path, entry });
  return openDialog({ title: displayName(entry.name), render: () => details });
}
