import { html, type TemplateResult } from 'lit';
import { styleMap } from 'lit/directives/style-map.js';
import {
  File,
  FileArchive,
  FileCode,
  FileSpreadsheet,
  FileText,
  FileWarning,
  Film,
  Folder,
  type IconNode,
  Image,
  Mail,
  Music,
  Presentation,
} from 'lucide';
import { icon } from '../ui/icon.ts';
import { type FileKind, kindOf, type NamedEntry } from './file-kinds.ts';

const GREY = 'var(--text-muted)';
const GREEN = 'light-dark(#1a8a4a, #5fcf8d)';

const FILLED_FOLDER: IconNode = Folder.map(([tag, attributes]) => [
  tag,
  { ...attributes, fill: 'currentColor', 'fill-opacity': 0.3 },
]);

const LOOKS: Record<FileKind, [IconNode, colour: string]> = {
  folder: [FILLED_FOLDER, 'light-dark(#5b54ec, #9a9dfb)'],
  broken: [FileWarning, 'var(--warning)'],
  image: [Image, 'light-dark(#0d8a94, #55cdd6)'],
  video: [Film, 'light-dark(#9340d6, #cb9af5)'],
  audio: [Music, 'light-dark(#cc3384, #f58fc3)'],
  pdf: [FileText, 'light-dark(#d63535, #ff8a84)'],
  markdown: [FileText, GREY],
  text: [FileText, GREY],
  table: [FileSpreadsheet, GREEN],
  code: [FileCode, GREY],
  document: [FileText, 'light-dark(#2567d8, #82b1ff)'],
  spreadsheet: [FileSpreadsheet, GREEN],
  slides: [Presentation, 'light-dark(#cf5b12, #ffa566)'],
  mail: [Mail, GREY],
  archive: [FileArchive, 'light-dark(#9a6b12, #e0b85f)'],
  other: [File, GREY],
};

/** A coloured icon for the kind of file. `--icon-size` sets its size. */
export function fileIcon(entry: NamedEntry): TemplateResult {
  const [node, color] = LOOKS[kindOf(entry)];
  return html`<span style=${styleMap({ color, display: 'inline-flex' })}>${icon(node)}</span>`;
}
