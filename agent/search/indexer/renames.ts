import { extensionOf } from '../../../common/drive/path.ts';
import type { Catalog, Edit } from './catalog.ts';
import type { Sighting } from './disk.ts';
import { SETTLE_MS } from './reconcile.ts';
import { type FileRecord, identityOf } from './records.ts';

/** Bounds the text that is in memory at once. Files past it are read again. */
const MAX_CARRIED_CHARACTERS = 16_000_000;

/** What the catalog has at a path, and what the disk shows there. */
export interface Look {
  path: string;
  before?: FileRecord;
  seen: Sighting;
}

export interface Rename {
  from: string;
  /** What the catalog has under the old name. */
  record: FileRecord;
}

/** The files and folders that left one of these paths for another, by their new path. */
export function renamesAmong(looks: Look[]): Map<string, Rename> {
  const gone = new Map<string, Rename>();
  for (const { path, before, seen } of looks) {
    if (before && seen === 'gone') gone.set(before.identity, { from: path, record: before });
  }
  const renames = new Map<string, Rename>();
  for (const { path, seen } of gone.size > 0 ? looks : []) {
    const rename = typeof seen === 'object' && gone.get(identityOf(seen));
    if (rename) renames.set(path, rename);
  }
  return renames;
}

/** Gives each renamed file the text that it had, so that it need not be read again. */
export async function carryTexts(
  catalog: Catalog,
  edits: Edit[],
  renames: Map<string, Rename>,
): Promise<void> {
  let characters = 0;
  for (const edit of edits) {
    const rename = renames.get(edit.path);
    if (!rename || !edit.after?.waiting || !keepsItsText(rename, edit)) continue;
    const [document] = await catalog.documents([rename.record.id]);
    if (!document || Date.now() - document.modified < SETTLE_MS) continue;
    const { size, modified, text } = document;
    edit.after = { ...edit.after, waiting: false, read: rename.record.read };
    edit.content = { size, modified, text };
    if ((characters += text.length) > MAX_CARRIED_CHARACTERS) return;
  }
}

/** Renaming moves the last part of a file's state. Another ending may be read in another way. */
function keepsItsText({ from, record }: Rename, { path, after }: Edit): boolean {
  const sizeAndTime = (state = ''): string => state.slice(0, state.lastIndexOf('.'));
  const isRead = record.read !== undefined && !record.waiting;
  return (
    isRead &&
    sizeAndTime(record.state) === sizeAndTime(after?.state) &&
    extensionOf(from) === extensionOf(path)
  );
}
