import { randomUUID } from 'node:crypto';
import { Level } from 'level';
import pLimit from 'p-limit';
import { sortableNumber } from '../../../common/store/table.ts';
import type { FileRecord, Place, StoredDocument } from './records.ts';

/** A catalog in another format is made anew from the drives. */
const FORMAT = 1;
const BATCH_DOCUMENTS = 2000;
const BATCH_CHARACTERS = 1_000_000;
const BATCH_REMOVALS = 10_000;

/** The first part of each key. */
const TABLES = { file: 'f', waiting: 'w', forTika: 't', document: 'd', removal: 'r', drive: 's' };
const META = 'meta';

interface Meta {
  format: number;
  id: string;
  /** The serial of the last change. A document's id is the serial that added it. */
  head: number;
  /** Removals up to this serial are forgotten. */
  floor: number;
  files: number;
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

type Write = { type: 'put'; key: string; value: unknown } | { type: 'del'; key: string };

/**
 * Every indexed file with its text, and a numbered log of changes. The engines follow that log, so either can be
 * lost and filled again without reading a file.
 */
export class Catalog {
  private readonly inTurn = pLimit(1);

  private constructor(
    private readonly database: Level<string, unknown>,
    public meta: Readonly<Meta>,
  ) {}

  static async open(folder: string): Promise<Catalog> {
    const database = new Level<string, unknown>(folder, { valueEncoding: 'json', maxOpenFiles: 100 });
    await database.open();
    let meta = (await database.get(META)) as Meta | undefined;
    if (meta?.format !== FORMAT) {
      meta = { format: FORMAT, id: randomUUID(), head: 0, floor: 0, files: 0, waiting: 0 };
      await database.clear();
      await database.put(META, meta);
    }
    return new Catalog(database, meta);
  }

  records(places: Place[]): Promise<(FileRecord | undefined)[]> {
    return this.database.getMany<string, FileRecord>(
      places.map((place) => keyOf('file', place)),
      {},
    );
  }

  documents(ids: number[]): Promise<(StoredDocument | undefined)[]> {
    return this.database.getMany<string, StoredDocument>(
      ids.map((id) => serialKey('document', id)),
      {},
    );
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
      const keys = await this.database.keys({ gt, lt: `${prefix.slice(0, -1)}0`, limit }).all();
      if (keys.length === 0) return;
      yield keys.map((key) => key.slice(top.length));
      gt = keys.at(-1) ?? gt;
    }
  }

  /** `decide` runs alone, so the records that it reads are still true when its edits are saved. */
  edit(decide: () => Promise<Edit[]>): Promise<void> {
    return this.inTurn(async () => {
      const meta = { ...this.meta };
      const writes = (await decide()).flatMap((edit) => writesFor(edit, meta));
      if (writes.length > 0) await this.save(writes, meta);
    });
  }

  /** The next changes, as many as an engine should take at once, and the serial of the last of them. */
  async changesAfter(
    serial: number,
  ): Promise<{ added: [number, StoredDocument][]; removed: number[]; serial: number }> {
    const between = (table: 'document' | 'removal', last: number): object => ({
      gt: serialKey(table, serial),
      lte: serialKey(table, last),
    });
    let last = this.meta.head;
    const range = { ...between('removal', last), limit: BATCH_REMOVALS };
    const removals = await this.database.iterator<string, number>(range).all();
    if (removals.length === BATCH_REMOVALS) last = serialOf(removals.at(-1)?.[0] ?? '');
    const added: [number, StoredDocument][] = [];
    let characters = 0;
    for await (const [key, document] of this.database.iterator<string, StoredDocument>(
      between('document', last),
    )) {
      characters += document.text.length + document.path.length;
      const isFull = added.length === BATCH_DOCUMENTS || (added.length > 0 && characters > BATCH_CHARACTERS);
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
      await this.database.clear({ gte: serialKey('removal', 0), lte: serialKey('removal', floor) });
    });
  }

  async drives(): Promise<Map<string, DriveRecord>> {
    const range = { gt: `${TABLES.drive}:`, lt: `${TABLES.drive};` };
    const rows = await this.database.iterator<string, DriveRecord>(range).all();
    return new Map(rows.map(([key, record]) => [key.slice(range.gt.length), record]));
  }

  saveDrive(drive: string, record: DriveRecord | undefined): Promise<void> {
    const key = `${TABLES.drive}:${drive}`;
    return record ? this.database.put(key, record) : this.database.del(key);
  }

  /** On disk before any engine can hear of it, or a power cut could give one serial to two documents. */
  private async save(writes: Write[], meta: Meta): Promise<void> {
    await this.database.batch([...writes, { type: 'put', key: META, value: meta }], { sync: true });
    this.meta = meta;
  }
}

function writesFor({ before, after, content, ...place }: Edit, meta: Meta): Write[] {
  const writes: Write[] = [];
  const set = (key: string, value: unknown): number =>
    writes.push(value === undefined ? { type: 'del', key } : { type: 'put', key, value });
  let id = before?.id;
  if (before && (content || !after)) {
    set(serialKey('document', before.id), undefined);
    set(serialKey('removal', ++meta.head), before.id);
  }
  if (after && content)
    set(serialKey('document', (id = ++meta.head)), { ...place, type: after.type, ...content });
  set(keyOf('file', place), after && { ...after, id });
  for (const [table, holds] of [
    ['waiting', isWaiting],
    ['forTika', wantsTika],
  ] as const) {
    if (holds(before) !== holds(after)) set(keyOf(table, place), holds(after) ? 1 : undefined);
  }
  meta.files += Number(after?.type === 'file') - Number(before?.type === 'file');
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
