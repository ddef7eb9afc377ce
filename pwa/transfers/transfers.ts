import type { OnClash } from '../../common/drive/entry.ts';
import { displayName, joinPath, nameOf, parentOf } from '../../common/drive/path.ts';
import { nanoFor } from '../bridge/bridge.ts';
import type { DownloadTarget } from '../bridge/messages.ts';
import { currentScope } from '../bridge/scope.ts';
import { Download } from './download.ts';
import { transferList } from './transfer-list.ts';
import { Upload, type UploadResult } from './upload.ts';

export interface UploadItem {
  /** Relative to the folder that it goes into. Missing folders on the way are made. */
  path: string;
  /** Left out for an empty folder. */
  file?: Blob;
}

export interface UploadOptions {
  /** `keep-both` by default, or `replace` when there is an `expected` version. */
  onClash?: OnClash;
  /** The version that the file replaces. If it has changed since, both are kept. */
  expected?: string;
  /** For a caller that shows the outcome itself: the panel lists the upload only if it has to wait. */
  quiet?: boolean;
}

/** Queues uploads, and resolves when each has arrived, failed or gone to the outbox. It never rejects. */
export function uploadFiles(
  room: string,
  folder: string,
  items: (File | UploadItem)[],
  { expected, quiet, onClash = expected ? 'replace' : 'keep-both' }: UploadOptions = {},
): Promise<UploadResult[]> {
  const results = items.map(toUploadItem).map(({ path, file }) => {
    const upload = new Upload(currentScope(), {
      id: crypto.randomUUID(),
      room,
      path: joinPath(folder, path),
      file,
      modified: file instanceof File ? file.lastModified : undefined,
      parents: path.includes('/'),
      onClash,
      expected,
    });
    if (!quiet) transferList.put(upload);
    upload.resume();
    return upload.result;
  });
  return Promise.all(results);
}

/** Saves one file as it is, and a folder or several entries as a ZIP. `name` is for what has none: the top. */
export async function download(room: string, paths: string[], { name = 'Files' } = {}): Promise<void> {
  const scope = currentScope();
  const [first = ''] = paths;
  const entry = paths.length === 1 ? await nanoFor(scope).drives.stat(room, first) : undefined;
  const stem = displayName(nameOf(entry ? first : parentOf(first)) || entry?.name || name);
  const target: DownloadTarget =
    entry?.type === 'file'
      ? { kind: 'file', room, path: first, version: entry.version, name: stem }
      : { kind: 'zip', room, paths, name: `${stem}.zip` };
  const transfer = new Download(scope, target);
  transferList.put(transfer);
  transfer.resume();
}

function toUploadItem(item: File | UploadItem): UploadItem {
  return item instanceof File ? { path: item.webkitRelativePath || item.name, file: item } : item;
}
