import { html, type TemplateResult } from 'lit';
import { type FileKind, kindOf, type NamedEntry } from '../files/file-kinds.ts';
import type { ViewedFile } from './file-view.ts';

interface Editing {
  editable: boolean;
  editing: boolean;
}

interface View {
  /** Each view's code is fetched when first needed. pdf.js alone is larger than the app. */
  load(): Promise<unknown>;
  render(file: ViewedFile, editing: Editing): TemplateResult;
}

const image: View = {
  load: () => import('./image-view.ts'),
  render: (file) => html`<nano-image-view .file=${file}></nano-image-view>`,
};
const media: View = {
  load: () => import('./media-view.ts'),
  render: (file) => html`<nano-media-view .file=${file}></nano-media-view>`,
};
const pdf: View = {
  load: () => import('./pdf-view.ts'),
  render: (file) => html`<nano-pdf-view .file=${file}></nano-pdf-view>`,
};
const office: View = {
  load: () => import('./office-view.ts'),
  render: (file) => html`<nano-office-view .file=${file}></nano-office-view>`,
};
const text: View = {
  load: () => import('./text-view.ts'),
  render: (file, { editable, editing }) =>
    html`<nano-text-view .file=${file} .editable=${editable} .editing=${editing}></nano-text-view>`,
};

const VIEWS: Partial<Record<FileKind, View>> = {
  image,
  video: media,
  audio: media,
  pdf,
  document: office,
  spreadsheet: office,
  slides: office,
  mail: office,
};

/** Whatever has no view of its own may still be text. HTML is shown as its source. */
export function viewOf(entry: NamedEntry): View {
  return VIEWS[kindOf(entry)] ?? text;
}
