import { css, html, nothing, type TemplateResult } from 'lit';
import { customElement, property, query, state } from 'lit/decorators.js';
import { TriangleAlert } from 'lucide';
import { nameOf, parentOf, quoted } from '../../common/drive/path.ts';
import { hasCode, NanoError } from '../../common/errors.ts';
import type { DecodedText, TextFormat } from '../../common/text/decode.ts';
import { encodeText } from '../../common/text/encode.ts';
import { ENCODINGS } from '../../common/text/encodings.ts';
import { restoreLineEnds, withPlainLineEnds } from '../../common/text/line-ends.ts';
import { previewHref } from '../files/addresses.ts';
import { navigate } from '../shell/address.ts';
import { uploadFiles } from '../transfers/transfers.ts';
import { Action } from '../ui/action.ts';
import { openDialog } from '../ui/dialog.ts';
import { NanoElement } from '../ui/element.ts';
import { icon } from '../ui/icon.ts';
import { confirm } from '../ui/prompts.ts';
import { toast } from '../ui/toast.ts';
import { type Draft, draftOf, keepDraft } from './drafts.ts';
import type { ViewedFile } from './file-view.ts';
import type { EditRequest } from './preview.ts';

/** Saves in the file's own encoding and line ends, and never over a version that it has not seen. */
@customElement('nano-text-editor')
export class TextEditor extends NanoElement {
  static override styles = css`
    form {
      position: absolute;
      inset: 24px 64px;
      display: flex;
      flex-direction: column;
      max-width: 860px;
      margin: 0 auto;
      overflow: hidden;
      border: 1px solid var(--border-strong);
      border-radius: var(--radius-large);
      background: var(--surface);
      box-shadow: var(--shadow);
    }
    form > .row {
      padding: 12px 40px;
      border-bottom: 1px solid var(--border);
    }
    .callout {
      border-radius: 0;
    }
    textarea {
      flex: 1;
      padding: 16px 40px;
      border: 0;
      font: 0.8125rem/1.65 var(--font-mono);
      resize: none;
      tab-size: 4;
    }
    textarea:focus-visible {
      outline: none;
    }
    @media (max-width: 760px) {
      form {
        inset: 0;
        border: 0;
        border-radius: 0;
      }
      form > .row,
      textarea {
        padding: 8px 16px;
      }
      textarea {
        font-size: 1rem;
      }
    }
  `;

  @property({ attribute: false }) file!: ViewedFile;
  @property({ attribute: false }) original!: DecodedText;
  /** The version that `original` is of. */
  @property() version = '';
  @state() private draft!: Draft;
  @query('textarea') private readonly area!: HTMLTextAreaElement;
  private readonly saving = new Action(this);
  private savedText = '';

  private get isChanged(): boolean {
    return this.draft.text !== this.savedText;
  }

  override connectedCallback(): void {
    super.connectedCallback();
    const { original: base, version, file } = this;
    this.draft = draftOf(file.room, file.path) ?? { text: withPlainLineEnds(base.text), base, version };
    this.savedText = withPlainLineEnds(this.draft.base.text);
  }

  override disconnectedCallback(): void {
    super.disconnectedCallback();
    const { room, path } = this.file;
    if (!draftOf(room, path) || this.saving.busy) return;
    const action = { label: 'Go on editing', run: () => navigate(previewHref(room, path, { edit: true })) };
    toast(`Your changes to ${quoted(nameOf(path))} are not saved yet.`, { action, sticky: true });
  }

  override firstUpdated(): void {
    this.area.value = this.draft.text;
    this.area.setSelectionRange(0, 0);
    this.area.focus();
  }

  override render(): TemplateResult {
    const { base } = this.draft;
    return html`<form @submit=${this.saving.submit(() => this.save())} @keydown=${this.keyPressed}>
      <div class="row">
        <span class="grow small muted truncate">
          <span role="status">${this.isChanged ? 'Unsaved changes' : 'Saved'}</span> ·
          ${ENCODINGS[base.encoding]}
        </span>
        <button type="button" @click=${this.leave}>Close</button>
        ${this.saving.renderSubmit('Save')}
      </div>
      ${base.text.includes('\ufffd') ? damageWarning() : nothing} ${this.saving.renderError()}
      <textarea
        aria-label="Text"
        dir="auto"
        spellcheck="false"
        autocapitalize="off"
        @input=${this.typed}
      ></textarea>
    </form>`;
  }

  private typed(): void {
    this.draft = { ...this.draft, text: this.area.value };
    keepDraft(this.file.room, this.file.path, this.isChanged ? this.draft : undefined);
  }

  private keyPressed(event: KeyboardEvent): void {
    if (event.key === 's' && (event.ctrlKey || event.metaKey)) void this.saving.run(() => this.save());
    else if (event.key === 'Escape' && !event.isComposing) void this.leave();
    else return;
    event.preventDefault();
  }

  private async save(): Promise<void> {
    if (!this.isChanged) return;
    const { room, path } = this.file;
    const { text, base, version } = this.draft;
    const content = restoreLineEnds(text, base.text);
    const { bytes, format } = await encodeOrAsk(content, base);
    const [result] = await uploadFiles(room, parentOf(path), [new File([bytes], nameOf(path))], {
      expected: version,
      quiet: true,
    });
    if (result?.error) throw result.error;

    const placed = result?.placed;
    this.savedText = text;
    this.draft = {
      text: this.draft.text,
      base: { ...format, text: content },
      version: placed?.version ?? version,
    };
    // What was typed during the save belongs to wherever the text went.
    keepDraft(room, path, undefined);
    if (this.isChanged) keepDraft(room, placed?.path ?? path, this.draft);
    if (!placed) {
      toast('Saved on this device. It will be sent when the connection is back.');
      this.emit<EditRequest>('edit', { path, edit: false });
    } else if (placed.outcome === 'conflict') {
      await explainConflict(path, placed.path);
      this.emit<EditRequest>('edit', { path: placed.path, edit: true });
    }
  }

  private async leave(): Promise<void> {
    const { room, path } = this.file;
    const question = {
      title: `Discard your changes to ${quoted(nameOf(path))}?`,
      action: 'Discard',
      danger: true,
    };
    if (this.isChanged && !(await confirm(question))) return;
    keepDraft(room, path, undefined);
    this.emit<EditRequest>('edit', { path, edit: false });
  }
}

function damageWarning(): TemplateResult {
  return html`<p class="callout warning">
    ${icon(TriangleAlert)} Some characters could not be read, and saving will replace them. Another encoding
    may show them.
  </p>`;
}

async function encodeOrAsk(
  text: string,
  format: TextFormat,
): Promise<{ bytes: Uint8Array<ArrayBuffer>; format: TextFormat }> {
  try {
    return { bytes: encodeText(text, format), format };
  } catch (error) {
    if (!hasCode(error, 'unsupported')) throw error;
    const question = {
      title: 'Save as UTF-8?',
      text: `${error.message} UTF-8 has every character.`,
      action: 'Save as UTF-8',
    };
    if (!(await confirm(question))) throw new NanoError('cancelled', 'Not saved.');
    // Programs that wrote a legacy encoding need the mark to notice the change.
    return encodeOrAsk(text, { encoding: 'utf-8', byteOrderMark: true });
  }
}

function explainConflict(path: string, copy: string): Promise<void> {
  return openDialog({
    title: 'Both versions are kept',
    render: ({ close }) =>
      html`<p>
          ${quoted(nameOf(path))} was changed while you were editing it. Your version is saved beside it as
          ${quoted(nameOf(copy))}.
        </p>
        <div class="actions">
          <button class="primary" autofocus @click=${() => close()}>Go on with my version</button>
        </div>`,
  });
}
