import { randomBytes } from 'node:crypto';
import { link, open, readFile, readlink, rename, symlink, writeFile } from 'node:fs/promises';
import * as z from 'zod';
import { TRASH_DAYS, type TrashItem } from '../../../common/drive/entry.ts';
import { pathProblem } from '../../../common/drive/path.ts';
import { idSchema } from '../../../common/encoding/schemas.ts';
import { NanoError } from '../../../common/errors.ts';
import { newerFormat } from '../../../common/store/format.ts';
import type { Cutoff } from '../../../common/time/timekeeper.ts';
import { plainEntry } from '../disk/entries.ts';
import { hasErrno, ignoring } from '../disk/errors.ts';
import type { Folder } from '../disk/folder.ts';
import { fromOsPath, toOsPath } from '../disk/names.ts';
import type { Existing, Location } from '../disk/resolve.ts';
import { copyTree } from './copy-tree.ts';
import type { Parts } from './parts.ts';
import { relocate } from './relocate.ts';
import { removeTree } from './remove-tree.ts';

const FORMAT = 1;
const KEEP_MS = TRASH_DAYS * 24 * 3600_000;
const ITEM = /^[0-9a-z]{9}-[0-9a-f]{12}$/;
const NOTE = '.json';
const SHORT_NOTE = '.path';
const UNFINISHED = '.part';

const formatSchema = z.object({ format: z.int() });
const noteSchema = z.object({
  path: z.string().refine((path) => path !== '' && !pathProblem(path)),
  reason: z.enum(['deleted', 'replaced']),
  by: idSchema.optional(),
});
type Note = z.infer<typeof noteSchema>;

let lastTime = 0;

/** Ids begin with the time, so they sort by age, and an item whose note is lost still has one. */
function newId(): string {
  const now = Date.now();
  lastTime = Math.abs(now - lastTime) < 1000 ? Math.max(now, lastTime + 1) : now;
  return `${lastTime.toString(36).padStart(9, '0')}-${randomBytes(6).toString('hex')}`;
}

function timeOf(id: string): number {
  return parseInt(id.slice(0, 9), 36);
}

/** Each item lies in the folder under its id, beside `ID.json`, which says where it came from. */
export class Trash {
  constructor(readonly folder: Folder) {}

  /** Writes the note, and gives the name that the item is to take. */
  async announce(note: Note): Promise<string> {
    const id = newId();
    const text = JSON.stringify({ format: FORMAT, ...note });
    try {
      await writeFile(this.folder.at(id + NOTE), text, { flag: 'wx' });
    } catch (error) {
      if (!hasErrno(error, 'ENOSPC', 'EDQUOT')) throw error;
      // On a full disk, deleting and then emptying the trash is the way to make room. A short link takes none.
      await symlink(toOsPath(note.path), this.folder.at(id + SHORT_NOTE)).catch(() => undefined);
    }
    return id;
  }

  /** Otherwise a power cut could leave the item without its name. */
  async syncNote(id: string): Promise<void> {
    const note = await open(this.folder.at(id + NOTE), 'r+').catch(ignoring('ENOENT'));
    await note?.sync().finally(() => note.close());
  }

  /** Keeps a file that is about to be replaced, without its name ever being empty. */
  async keepCopy(file: Existing, id: string): Promise<void> {
    await file.folder.verify();
    await link(file.folder.at(file.name), this.folder.at(id)).catch(async () => {
      await copyTree(file, this.folder, id + UNFINISHED, file.name, { restricted: false });
      await rename(this.folder.at(id + UNFINISHED), this.folder.at(id));
    });
  }

  /** For a replacement that did not happen. The item stays if something else has taken its place meanwhile. */
  async takeBack(id: string, place: Location, parts: Parts): Promise<void> {
    const [kept, there] = await Promise.all([this.folder.lstat(id), place.folder.lstat(place.name)]);
    if (kept && there && (kept.size !== there.size || kept.mtimeMs !== there.mtimeMs || !kept.isFile()))
      return;
    if (kept && !there) await relocate({ folder: this.folder, name: id, stats: kept }, place, parts);
    await this.purge(id);
  }

  /** Newest first. */
  async ids(): Promise<string[]> {
    const names = await this.folder.names();
    return names
      .filter((name) => ITEM.test(name))
      .sort()
      .reverse();
  }

  /** Its path is from the top of the drive. */
  async describe(id: string): Promise<{ item: TrashItem; location: Existing } | undefined> {
    const stats = ITEM.test(id) ? await this.folder.lstat(id) : undefined;
    if (!stats) return undefined;
    const note = await this.noteOf(id);
    const { type, size } = plainEntry(id, stats);
    return {
      item: { id, type, size, deleted: timeOf(id), ...note },
      location: { folder: this.folder, name: id, stats },
    };
  }

  async purge(id: string): Promise<void> {
    if (!ITEM.test(id)) throw notInTrash();
    for (const ending of ['', NOTE, SHORT_NOTE, UNFINISHED]) await removeTree(this.folder, id + ending);
  }

  /** One that cannot be removed does not keep the rest. Its failure is thrown at the end. */
  async purgeAll(
    ids: string[],
    inTurn = (purge: () => Promise<void>): Promise<void> => purge(),
  ): Promise<void> {
    const failures: unknown[] = [];
    for (const id of ids) await inTurn(() => this.purge(id)).catch((error) => failures.push(error));
    if (failures.length > 0) throw failures[0];
  }

  async expire(cutoff: Cutoff): Promise<void> {
    const oldest = cutoff(KEEP_MS);
    const ids = new Set((await this.folder.names()).map((name) => name.replace(/\..*/, '')));
    const expired: string[] = [];
    for (const id of ids) {
      const isOld = ITEM.test(id) && timeOf(id) < oldest;
      // A newer Nano may have meant its item to stay.
      if (isOld && formatOf(await this.readNote(id)) <= FORMAT) expired.push(id);
    }
    await this.purgeAll(expired);
  }

  private async noteOf(id: string): Promise<Note> {
    const written = await this.readNote(id);
    if (formatOf(written) > FORMAT) throw newerFormat('This drive’s trash', formatOf(written), FORMAT);
    return noteSchema.safeParse(written).data ?? { path: `Recovered ${id}`, reason: 'deleted' };
  }

  private readNote(id: string): Promise<unknown> {
    const fromLink = async (): Promise<unknown> => ({
      path: fromOsPath(await readlink(this.folder.at(id + SHORT_NOTE), 'buffer')),
      reason: 'deleted',
    });
    return readFile(this.folder.at(id + NOTE), 'utf8')
      .then(JSON.parse)
      .catch(fromLink)
      .catch(() => undefined);
  }
}

function formatOf(note: unknown): number {
  return formatSchema.safeParse(note).data?.format ?? FORMAT;
}

export function notInTrash(): NanoError {
  return new NanoError('not-found', 'This item is no longer in the trash.');
}
