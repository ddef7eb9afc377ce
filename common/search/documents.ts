import { displayName, extensionOf, joinPath, nameOf, splitPath } from '../drive/path.ts';
import { familyOf } from './families.ts';
import type { Form } from './words/forms.ts';
import { fold, splitRunTogether, wordsOf } from './words/tokens.ts';

/** The start of a text, where titles and subject lines are. */
const OPENING_WORDS = 16;

/** The parts of a document that are indexed and ranked apart. */
export const ZONES = ['name', 'opening', 'text'] as const;
export type Zone = (typeof ZONES)[number];

export interface Field {
  zone: Zone;
  form: Form;
}

/** What every engine indexes: a file, a folder, a room's name or a message. */
export interface SearchDocument {
  /** Unique, and never used again for other content. */
  id: number;
  name: string;
  text: string;
  /** Matched whole, and never ranked: the scopes, folders and types that the document belongs to. */
  labels: string[];
}

/** Where a search looks: a drive or a room, and a folder or a file in it. */
export interface Scope {
  drive: string;
  root: string;
}

const SAME_TYPE: Record<string, string> = {
  jpeg: 'jpg',
  tiff: 'tif',
  htm: 'html',
  yml: 'yaml',
  markdown: 'md',
};

export function scopeLabel({ drive, root }: Scope): string {
  return `scope:${drive}/${root}`;
}

/** People do not type a folder's case and accents as the disk has them. */
export function folderLabel(path: string): string {
  return `in:${fold(displayName(path).replaceAll('\\', '/'))}`;
}

export function typeLabel(type: string): string {
  return `type:${Object.hasOwn(SAME_TYPE, type) ? SAME_TYPE[type] : type}`;
}

export function fileDocument(
  id: number,
  file: { drive: string; path: string; type: 'file' | 'folder'; text: string },
): SearchDocument {
  const { drive, path, type, text } = file;
  const names = splitPath(path);
  const folders = names.map((_, depth) => joinPath(...names.slice(0, depth)));
  // A link may share one file. One that shares a folder finds what is in it, not the folder.
  const roots = type === 'file' ? [...folders, path] : folders;
  const types = type === 'file' ? [extensionOf(path), familyOf(path)] : ['folder'];
  const labels = [
    ...roots.map((root) => scopeLabel({ drive, root })),
    ...folders.map(folderLabel),
    ...types.flatMap((name) => (name ? [typeLabel(name)] : [])),
  ];
  return { id, name: displayName(nameOf(path)), text, labels: [...new Set(labels)] };
}

export function zonesOf({ name, text }: Pick<SearchDocument, 'name' | 'text'>): Record<Zone, string[]> {
  const words = wordsOf(text);
  return { name: wordsOfName(name), opening: words.slice(0, OPENING_WORDS), text: words };
}

function wordsOfName(name: string): string[] {
  const split = splitRunTogether(name.normalize());
  return split === name.normalize() ? wordsOf(name) : [...wordsOf(name), ...wordsOf(split)];
}
