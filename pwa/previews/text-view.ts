import { css, html, nothing, type TemplateResult } from 'lit';
import { customElement, property, state } from 'lit/decorators.js';
import { Pencil } from 'lucide';
import { parentOf } from '../../common/drive/path.ts';
import { NanoError } from '../../common/errors.ts';
import { type DecodedText, decodeText } from '../../common/text/decode.ts';
import { detectEncoding } from '../../common/text/detect.ts';
import { type Encoding, ENCODINGS } from '../../common/text/encodings.ts';
import { withPlainLineEnds } from '../../common/text/line-ends.ts';
import { formatSize } from '../../common/wording/amounts.ts';
import { kindOf } from '../files/file-kinds.ts';
import { icon } from '../ui/icon.ts';
import { Live } from '../ui/live.ts';
import { FileView } from './file-view.ts';
import './markdown.ts';
import type { EditRequest } from './preview.ts';
import { type FileStart, readStart } from './read-file.ts';
import { sheetStyles } from './sheet.styles.ts';
import './text-editor.ts';

const MAX_TEXT_BYTES = 2_000_000;
const MAX_MARKDOWN_CHARACTERS = 300_000;
const SNIFF_BYTES = 8192;

/** Any file that turns out to be text, in its own encoding. It emits `edit` when the reader wants to. */
@customElement('nano-text-view')
export class TextView extends FileView {
  static override styles = [
    sheetStyles,
    css`
      .sheet {
        padding-top: 12px;
      }
      select {
        width: auto;
        margin-left: -8px;
        padding-inline: 6px;
        border-color: transparent;
        color: var(--text-muted);
        font-size: 0.8125rem;
        field-sizing: content;
      }
    `,
  ];

  @property({ type: Boolean }) editable = false;
  @property({ type: Boolean }) editing = false;
  /** The reader's correction of a wrong guess. */
  @state() private encoding?: Encoding;
  private readonly start: Live<FileStart> = new Live(this, { load: () => this.read() });
  private decoded?: DecodedText;

  override render(): TemplateResult {
    const { value: start, error } = this.start;
    if (!start) return error ? this.renderFailure(error) : this.renderLoading();
    if (!this.decoded || this.decoded.encoding !== (this.encoding ?? this.decoded.encoding)) {
      this.decoded = decodeText(start.bytes, { encoding: this.encoding, cut: start.cut });
    }
    const { decoded } = this;
    if (!decoded) return this.renderFailure(notText());
    const canEdit = this.editable && !start.cut;
    if (this.editing && canEdit) {
      return html`<nano-text-editor
        .file=${this.file}
        .original=${decoded}
        .version=${start.version}
      ></nano-text-editor>`;
    }
    const edit = (): void => this.emit<EditRequest>('edit', { path: this.file.path, edit: true });
    const cutNote = html`<p class="callout">
      This is the first ${formatSize(MAX_TEXT_BYTES)}. Download the file to see the rest.
    </p>`;
    return html`<div class="desk" tabindex="0" role="document" aria-label="Text of the file">
      <div class="sheet stack">
        <div class="row">
          ${this.renderEncodings(decoded.encoding)}<span class="grow"></span>
          ${canEdit ? html`<button @click=${edit}>${icon(Pencil)} Edit</button>` : nothing}
        </div>
        ${this.renderText(decoded.text)} ${start.cut ? cutNote : nothing}
      </div>
    </div>`;
  }

  private renderEncodings(present: Encoding): TemplateResult {
    const choose = ({ target }: Event): void => {
      this.encoding = (target as HTMLSelectElement).value as Encoding;
    };
    return html`<select aria-label="Text encoding" @change=${choose}>
      ${Object.entries(ENCODINGS).map(
        ([encoding, label]) =>
          html`<option value=${encoding} ?selected=${encoding === present}>${label}</option>`,
      )}
    </select>`;
  }

  private renderText(text: string): TemplateResult {
    const { room, path, entry } = this.file;
    if (text === '') return html`<p class="muted">This file is empty.</p>`;
    if (kindOf(entry) === 'markdown' && text.length <= MAX_MARKDOWN_CHARACTERS) {
      return html`<nano-markdown .room=${room} .folder=${parentOf(path)} .source=${text}></nano-markdown>`;
    }
    return html`<pre class="plain" dir="auto" .textContent=${withPlainLineEnds(text)}></pre>`;
  }

  /** It reads once: the text must not change under an editor. */
  private async read(): Promise<FileStart> {
    if (this.start.value) return this.start.value;
    if (kindOf(this.file.entry) === 'other' && this.file.entry.size > SNIFF_BYTES) {
      const { bytes } = await readStart(this.file, SNIFF_BYTES, this.signal);
      if (!detectEncoding(bytes)) throw notText();
    }
    return readStart(this.file, MAX_TEXT_BYTES, this.signal);
  }
}

function notText(): NanoError {
  return new NanoError('unsupported', 'Nano cannot show this kind of file.');
}
