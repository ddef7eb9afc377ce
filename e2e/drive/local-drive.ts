import { join } from 'node:path';
import { Drive, type DriveSettings } from '../../agent/drive/drive.ts';
import type { DriveView } from '../../agent/drive/view.ts';
import type { CommitOptions } from '../../agent/drive/writes/upload.ts';
import { randomId } from '../../common/crypto/suite.ts';
import { MemoryStore } from '../../common/store/memory-store.ts';
import type { Scratch } from '../support/scratch.ts';
import { type Tree, writeTree } from './tree.ts';

/** A drive without an agent around it, and an editor's view of it. */
export function openDrive(
  scratch: Pick<Scratch, 'defer'>,
  folder: string,
  settings: Partial<DriveSettings> = {},
) {
  const drive = new Drive(folder, {
    store: new MemoryStore(),
    normalization: 'NFC',
    restrictFiles: () => true,
    refusal: () => undefined,
    changed: () => undefined,
    warn: () => undefined,
    ...settings,
  });
  scratch.defer(() => drive.stop());
  return { drive, view: drive.viewFor({ root: '', rights: ['read', 'upload', 'write'] }) };
}

/** The same on a new folder that holds `tree`. */
export function driveWith(
  scratch: Scratch,
  tree: Tree = { 'a.txt': 'old', 'docs/b.txt': 'b' },
  settings: Partial<DriveSettings> = {},
) {
  const folder = writeTree(scratch.folder(), tree);
  return { folder, tree, at: (name: string) => join(folder, name), ...openDrive(scratch, folder, settings) };
}

export async function save(
  view: DriveView,
  path: string,
  text: string,
  options: Partial<CommitOptions> = {},
) {
  const bytes = Buffer.from(text);
  const upload = await view.openUpload(randomId());
  await upload.write(bytes, 0);
  return upload.commit(path, { size: bytes.length, ...options });
}

export async function load(view: DriveView, path: string) {
  const file = await view.openFile(path);
  const bytes = Buffer.alloc(file.size);
  await file.read(bytes, 0).finally(() => file.close());
  return bytes.toString();
}

export async function typesIn(view: DriveView, path: string) {
  return Object.fromEntries((await view.list(path)).map(({ name, type }) => [name, type]));
}

/** An error as the operating system gives it. */
export function errno(code: string) {
  return Object.assign(new Error(code), { code });
}
