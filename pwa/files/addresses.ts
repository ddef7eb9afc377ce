import type { NamedEntry } from './file-kinds.ts';
import { roomHref } from '../shell/address.ts';

export function folderHref(room: string, path: string): string {
  return roomHref(room, 'files', path);
}

export function previewHref(room: string, path: string, { edit = false } = {}): string {
  return roomHref(room, 'view', path, edit ? { edit: '1' } : {});
}

export function entryHref(room: string, path: string, { type }: NamedEntry): string {
  return type === 'folder' ? folderHref(room, path) : previewHref(room, path);
}
