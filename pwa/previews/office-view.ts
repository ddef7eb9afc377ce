import { html, type TemplateResult } from 'lit';
import { customElement } from 'lit/decorators.js';
import { Info } from 'lucide';
import { nano } from '../bridge/bridge.ts';
import { icon } from '../ui/icon.ts';
import { Live } from '../ui/live.ts';
import { FileView } from './file-view.ts';
import { sheetStyles } from './sheet.styles.ts';

/** The text that the agent extracts from a document, a spreadsheet, slides or a mail. */
@customElement('nano-office-view')
export class OfficeView extends FileView {
  static override styles = sheetStyles;

  private readonly extract = new Live(this, {
    load: () => nano.search.textOf(this.file.room, this.file.path, this.signal),
  });

  override render(): TemplateResult {
    const { value, error } = this.extract;
    if (!value) return error ? this.renderFailure(error) : this.renderLoading();
    const text = value.text.replace(/\n\s*\n/g, '\n\n').trim();
    const note = value.cut ? 'This is only the start of the text.' : 'This is only the text.';
    return html`<div class="desk" tabindex="0" role="document" aria-label="Text of the file">
      <div class="sheet stack">
        <p class="callout muted">
          ${icon(Info)} ${text ? note : 'This file holds no text.'} Download the file to see all of it.
        </p>
        <div class="plain" dir="auto" .textContent=${text}></div>
      </div>
    </div>`;
  }
}
