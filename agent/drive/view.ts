import { statfs } from 'node:fs/promises';
import { basename } from 'node:path';
import type { Copied, Entry, FolderSize, Placed, TrashItem, Walked } from '../../common/drive/entry.ts';
import { MAX_FILE_BYTES } from '../../common/drive/entry.ts';
import { placedSchema, TRASH_PAGE_ITEMS } from '../../common/drive/messages.ts';
import { checkPath, quoted, relativeTo, splitPath } from '../../common/drive/path.ts';
import { type Id, idSchema } from '../../common/encoding/schemas.ts';
import { hasCode, NanoError } from '../../common/errors.ts';
import { describe, readEntries, versionOf, walkFolder } from './disk/entries.ts';
import { diskFull, explain } from './disk/errors.ts';
import { SELF } from './disk/folder.ts';
import { checkNewName } from './disk/names.ts';
import { OpenFile } from './disk/open-file.ts';
import type { Scope } from './scope.ts';
import type { Page, PageRequest } from './serving/snapshots.ts';
import type { Author } from './writes/change.ts';
import * as edits from './writes/edits.ts';
import { Trash } from './writes/trash.ts';
import { judgeUpload, Upload, type UploadRules } from './writes/upload.ts';

/** Keeps a page of long paths inside one frame. */
const TRASH_PAGE_CHARACTERS = 200_000;

/** A drive as one principal sees it. Paths start at their grant's root, and nothing leads out of it. */
export class DriveView {
  constructor(private readonly scope: Scope) {}

  /** In no particular order, and straight from the disk. */
  async list(path: string): Promise<Entry[]> {
    return this.reader.read(path, async (visit) => readEntries(visit, await visit.enter(path)));
  }

  async page(path: string, request: PageRequest): Promise<Page> {
    const { snapshots } = this.scope.drive;
    return this.reader.read(path, async (visit) => snapshots.page(visit, await visit.enter(path), request));
  }

  async stat(path: string): Promise<Entry> {
    return this.reader.read(path, async (visit) => {
      const entry = await describe(visit, await visit.find(path, { follow: false, anyForm: true }));
      return entry.name === SELF ? { ...entry, name: basename(this.scope.drive.path) || 'drive' } : entry;
    });
  }

  /** From the top of the drive, with links resolved. */
  async realPath(path: string): Promise<string> {
    return this.reader.read(path, async (visit) => {
      const { folder, name } = await visit.find(path);
      return folder.pathOf(name);
    });
  }

  /** Everything below a folder, with paths that start there. Links to folders are not entered. */
  async *walk(path: string, signal?: AbortSignal): AsyncGenerator<Walked> {
    const visit = await this.reader.begin();
    try {
      yield* walkFolder(visit, await visit.enter(path), signal);
    } catch (error) {
      throw explain(error, path);
    } finally {
      visit.close();
    }
  }

  async folderSize(path: string, signal?: AbortSignal): Promise<FolderSize> {
    return this.scope.drive.sizes.measure(await this.realPath(path), () => this.walk(path, signal));
  }

  /** The caller closes it. */
  async openFile(path: string): Promise<OpenFile> {
    return this.reader.read(path, async (visit) => OpenFile.open(await visit.find(path), path));
  }

  /**
   * Refuses now what the commit would refuse after `size` more bytes. It resolves to the result if the upload
   * would be skipped.
   */
  async checkUpload(
    path: string,
    { size, ...rules }: UploadRules & { size: number },
  ): Promise<Placed | undefined> {
    checkPath(path);
    splitPath(path).forEach(checkNewName);
    if (size > MAX_FILE_BYTES) {
      throw new NanoError('limit-exceeded', `${quoted(path)} is too large: the limit is 16 TiB.`);
    }
    return this.uploader.read(path, async (visit) => {
      const found = this.scope.isBlind
        ? undefined
        : await visit.locate(path, { follow: false }).catch((error: unknown) => {
            if (!hasCode(error, 'not-found')) throw error; // The commit makes missing folders.
          });
      const verdict = found && (await judgeUpload(visit, found, path, rules));
      if (verdict?.outcome === 'skipped' && verdict.target.stats) {
        return { path, version: versionOf(verdict.target.stats), outcome: 'skipped' };
      }
      const disk = await statfs(visit.top.at(SELF)).catch(() => undefined);
      if (disk && disk.blocks > 0 && disk.bavail * disk.bsize < size) throw diskFull(path);
      return undefined;
    });
  }

  /** Creates the temporary file of this id, or opens it again. */
  async openUpload(id: Id): Promise<Upload> {
    return Upload.open(this.uploader, idSchema.parse(id));
  }

  async discardUpload(id: Id): Promise<void> {
    await Upload.discard(this.uploader, idSchema.parse(id));
  }

  /** The result of a commit that was made under this key, even if the agent died before it could answer. */
  async recall(operation: string): Promise<Placed | undefined> {
    return this.uploader.recall(operation, placedSchema);
  }

  async mkdir(path: string, request: edits.FolderRequest = {}): Promise<Placed> {
    return edits.makeFolder(this.writer, path, request);
  }

  async move(path: string, to: string, request: edits.ClashRequest = {}): Promise<Placed> {
    return edits.move(this.writer, path, to, request);
  }

  async copy(path: string, to: string, request: edits.ClashRequest = {}): Promise<Copied> {
    return edits.copy(this.writer, path, to, request);
  }

  async remove(path: string, author: Author = {}): Promise<{ id: string }> {
    return edits.remove(this.writer, path, author);
  }

  async restore(id: string, request: edits.ClashRequest & { to?: string } = {}): Promise<Placed> {
    return edits.restore(this.writer, id, request);
  }

  /** One page, newest first. */
  async trash(after?: string): Promise<{ items: TrashItem[]; next?: string }> {
    return this.withTrash({ items: [] }, async (trash, base) => {
      const items: TrashItem[] = [];
      let characters = 0;
      for (const id of await trash.ids()) {
        if (after !== undefined && id >= after) continue;
        const item = (await trash.describe(id))?.item;
        const path = item && relativeTo(base, item.path);
        if (!item || !path) continue;
        items.push({ ...item, path });
        characters += path.length;
        if (items.length === TRASH_PAGE_ITEMS || characters > TRASH_PAGE_CHARACTERS)
          return { items, next: id };
      }
      return { items };
    });
  }

  async emptyTrash(id?: string): Promise<void> {
    await this.withTrash(undefined, async (trash) => {
      await trash.purgeAll(id ? [id] : await trash.ids(), this.scope.drive.inTurn);
    });
  }

  private withTrash<T>(ifNone: T, work: (trash: Trash, base: string) => Promise<T>): Promise<T> {
    return this.writer.read('trash', async (visit) => {
      const folder = await visit.reservedIfThere('trash');
      return folder ? work(new Trash(folder), visit.base) : ifNone;
    });
  }

  private get reader(): Scope {
    return this.scope.require('read');
  }

  private get uploader(): Scope {
    return this.scope.require('upload', 'write');
  }

  private get writer(): Scope {
    return this.scope.require('write');
  }
}
