import { joinPath, quoted } from '../../common/drive/path.ts';
import { NanoError } from '../../common/errors.ts';
import type { UploadItem } from './transfers.ts';

/** Everything in a drop or a paste, with folders walked. Call it during the event: its data ends with it. */
export async function droppedItems({ items }: DataTransfer): Promise<UploadItem[]> {
  const found = [...items].map(async (item) => {
    const [entry, file] = [item.webkitGetAsEntry(), item.getAsFile()];
    if (entry?.isDirectory) return walk(entry, '');
    return file ? [{ path: file.name, file }] : [];
  });
  return (await Promise.all(found)).flat();
}

async function walk(entry: FileSystemEntry, folder: string): Promise<UploadItem[]> {
  const path = joinPath(folder, entry.name);
  const unreadable = (cause: unknown): never => {
    throw new NanoError('unreadable', `${quoted(path)} could not be read, so nothing was uploaded.`, {
      cause,
    });
  };
  if (entry.isFile) {
    const reading = new Promise<File>((resolve, reject) =>
      (entry as FileSystemFileEntry).file(resolve, reject),
    );
    return [{ path, file: await reading.catch(unreadable) }];
  }
  const children = await childrenOf(entry as FileSystemDirectoryEntry).catch(unreadable);
  if (children.length === 0) return [{ path }];
  return (await Promise.all(children.map((child) => walk(child, path)))).flat();
}

/** Browsers hand out a folder in batches, of 100 in Chromium. */
async function childrenOf(folder: FileSystemDirectoryEntry): Promise<FileSystemEntry[]> {
  const reader = folder.createReader();
  const children: FileSystemEntry[] = [];
  for (;;) {
    const batch = await new Promise<FileSystemEntry[]>((resolve, reject) =>
      reader.readEntries(resolve, reject),
    );
    if (batch.length === 0) return children;
    children.push(...batch);
  }
}
