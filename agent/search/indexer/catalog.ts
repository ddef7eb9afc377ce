import { randomUUID } from 'node:crypto';
import { statfs } from 'node:fs/promises';
import { Level } from 'level';
import pLimit from 'p-limit';
import { LevelStore } from '../../../common/store/level-store.ts';
import type { StoreWrite } from '../../../common/store/store.ts';
import { sortableNumber } from '../../../common/store/table.ts';
import type { FileRecord, Place, StoredDocument } from './records.ts';

/** A catalog in another format is made anew from the drives. */
const FORMAT = 2;
/** The most that an engine takes at once. Larger batches cost less for each file, and keep a new file waiting. */
export const BATCH = { documents: 4000, characters: 2_000_000, removals: 10_000 };

/** The first part of each key. */
const TABLES = { file: 'f', waiting: 'w', forTika: 't', document: 'd', removal: 'r', drive: 's' };
const META = 'meta';
const AS_JSON = { valueEncoding: 'json' };

interface Meta {
  format: number;
  id: string;
  /** The serial of the last change. A document's id is the serial that added it. */
  head: number;
  /** Removals up to this serial are forgotten. */
  floor: number;
  /** By drive. */
  files: Record<string, number>;
  waiting: number;
}

/** `after` is undefined to remove the file. With `content`, the file gets a new document. */
export interface Edit extends Place {
  before?: FileRecord;
  after?: Omit<FileRecord, 'id'>;
  content?: Pick<StoredDocument, 'size' | 'modified' | 'text'>;
}

/** When a drive was last scanned in full, and under which settings. */
export interface DriveRecord {
  scanned: number;
  rules: string;
}

/**
 * Every indexed file with its text, and a numbered log of changes. The engines follow that log, so either can be
 * lost and filled again without reading a file.
 */
export class Catalog {
  private readonly inTurn = pLimit(1);

  private constructor(
    private readonly store: LevelStore,
    public meta: Readonly<Meta>,
  ) {}

  static async open(folder: string): Promise<Catalog> {
    const database = new Level<string, Uint8Array>(folder, { valueEncoding: 'view', maxOpenFiles: 100 });
    const store = await LevelStore.open(database, FORMAT, 'The search index', () => statfs(folder));
    let meta = await database.get<string, Meta | undefined>(META, AS_JSON);
    if (meta?.format !== FORMAT) {
      meta = { format: FORMAT, id: randomUUID(), head: 0, floor: 0, files: {}, waiting: 0 };
      await database.clear();
      await store.write([writeOf(META, meta)]);
    }
    return new Catalog(store, meta);
  }

  filesIn(drive: string): number {
    return this.meta.files[drive] ?? 0;
  }

  records(places: Place[]): Promise<(FileRecord | undefined)[]> {
    return this.getMany(places.map((place) => keyOf('file', place)));
  }

  documents(ids: number[]): Promise<(StoredDocument | undefined)[]> {
    return this.getMany(ids.map((id) => serialKey('document', id)));
  }

  /** The paths below a folder that a table holds, a page at a time. Each page is read when it is asked for. */
  async *paths(
    table: 'file' | 'waiting' | 'forTika',
    folder: Place,
    limit: number,
  ): AsyncGenerator<string[]> {
    const top = keyOf(table, { ...folder, path: '' });
    const prefix = folder.path === '' ? top : `${top}${folder.path}/`;
    for (let gt = prefix; ;) {
      const database = await this.store.whenOpen();
      const keys = await database.keys({ gt, lt: `${prefix.slice(0, -1)}0`, limit }).all();
      if (keys.length === 0) return;
      yield keys.map((key) => key.slice(top.length));
      gt = keys.at(-1) ?? gt;
    }
  }

  /** `decide` runs alone, so the records that it reads are still true when its edits are saved. */
  edit(decide: () => Promise<Edit[]>): Promise<void> {
    return this.inTurn(async () => {
      const meta = structuredClone<Meta>(this.meta);
      const writes = (await decide()).flatMap((edit) => writesFor(edit, meta));
      if (writes.length > 0) await this.save(writes, meta);
    });
  }

  /** The next changes, as many as an engine should take at once, and the serial of the last of them. */
  async changesAfter(
    serial: number,
  ): Promise<{ added: [number, StoredDocument][]; removed: number[]; serial: number }> {
    const between = (table: 'document' | 'removal', last: number): object => ({
      ...AS_JSON,
      gt: serialKey(table, serial),
      lte: serialKey(table, last),
    });
    const database = await this.store.whenOpen();
    let last = this.meta.head;
    const range = { ...between('removal', last), limit: BATCH.removals };
    const removals = await database.iterator<string, number>(range).all();
    if (removals.length === BATCH.removals) last = serialOf(removals.at(-1)?.[0] ?? '');
    const added: [number, StoredDocument][] = [];
    let characters = 0;
    for await (const [key, document] of database.iterator<string, StoredDocument>(
      between('document', last),
    )) {
      characters += document.text.length + document.path.length;
      const isFull = added.length === BATCH.documents || (added.length > 0 && characters > BATCH.characters);
      if (isFull) {
        last = serialOf(key) - 1;
        break;
      }
      added.push([serialOf(key), document]);
    }
    return {
      added,
      removed: removals.filter(([key]) => serialOf(key) <= last).map(([, id]) => id),
      serial: last,
    };
  }

  /** An engine that has not seen these removals by now has to be filled anew. */
  forgetRemovalsUpTo(floor: number): Promise<void> {
    return this.inTurn(async () => {
      if (floor <= this.meta.floor) return;
      await this.save([], { ...this.meta, floor });
      await this.store.database.clear({ gte: serialKey('removal', 0), lte: serialKey('removal', floor) });
    });
  }

  async drives(): Promise<Map<string, DriveRecord>> {
    const range = { ...AS_JSON, gt: `${TABLES.drive}:`, lt: `${TABLES.drive};` };
    const rows = await (await this.store.whenOpen()).iterator<string, DriveRecord>(range).all();
    return new Map(rows.map(([key, record]) => [key.slice(range.gt.length), record]));
  }

  saveDrive(drive: string, record: DriveRecord | undefined): Promise<void> {
    return this.store.write([writeOf(`${TABLES.drive}:${drive}`, record)]);
  }

  private async getMany<Value>(keys: string[]): Promise<(Value | undefined)[]> {
    return (await this.store.whenOpen()).getMany<string, Value>(keys, AS_JSON);
  }

  /** On disk before any engine can hear of it, or a power cut could give one serial to two documents. */
  private async save(writes: StoreWrite[], meta: Meta): Promise<void> {
    await this.store.write([...writes, writeOf(META, meta)]);
    this.meta = meta;
  }
}

/** Without a value, it deletes. */
function writeOf(key: string, value: unknown): StoreWrite {
  return value === undefined
    ? { type: 'del', key }
    : { type: 'put', key, value: Buffer.from(JSON.stringify(value)) };
}

/** How the edit changes the number of files. */
export function filesAddedBy({ before, after }: Edit): number {
  return Number(after?.type === 'file') - Number(before?.type === 'file');
}

function writesFor(edit: Edit, meta: Meta): StoreWrite[] {
  const { drive, path, before, after, content } = edit;
  const writes: StoreWrite[] = [];
  const set = (key: string, value: unknown): number => writes.push(writeOf(key, value));
  let id = before?.id;
  if (before && (content || !after)) {
    set(serialKey('document', before.id), undefined);
    set(serialKey('removal', ++meta.head), before.id);
  }
  if (after && content)
    set(serialKey('document', (id = ++meta.head)), { drive, path, type: after.type, ...content });
  set(keyOf('file', edit), after && { ...after, id });
  for (const [table, holds] of [
    ['waiting', isWaiting],
    ['forTika', wantsTika],
  ] as const) {
    if (holds(before) !== holds(after)) set(keyOf(table, edit), holds(after) ? 1 : undefined);
  }
  meta.files[drive] = (meta.files[drive] ?? 0) + filesAddedBy(edit);
  meta.waiting += Number(isWaiting(after)) - Number(isWaiting(before));
  return writes;
}

function isWaiting(record: Edit['after']): boolean {
  return Boolean(record?.waiting);
}

function wantsTika(record: Edit['after']): boolean {
  return record?.read?.reader === 'nano' && !record.waiting;
}

function keyOf(table: keyof typeof TABLES, { drive, path }: Place): string {
  return `${TABLES[table]}:${drive}/${path}`;
}

function serialKey(table: keyof typeof TABLES, serial: number): string {
  return `${TABLES[table]}:${sortableNumber(serial)}`;
}

function serialOf(key: string): number {
  return Number(key.slice(key.indexOf(':') + 1));
}
