import { type DBSchema, type IDBPDatabase, openDB } from 'idb';
import { NanoError } from '../../../common/errors.ts';
import { newerFormat } from '../../../common/store/format.ts';
import { eraseDatabase } from './erase-database.ts';

export interface DatabaseLayout<Schema extends DBSchema> {
  /** IndexedDB's own version number. Raise it with every change that older code cannot read. */
  format: number;
  create(database: IDBPDatabase<Schema>): void;
}

/** An IndexedDB database that is opened when first used, and again after it was closed or deleted. */
export class Database<Schema extends DBSchema> {
  private opened?: Promise<IDBPDatabase<Schema>>;
  private deleting: Promise<unknown> = Promise.resolve();

  constructor(
    private readonly name: string,
    private readonly layout: DatabaseLayout<Schema>,
  ) {}

  open(): Promise<IDBPDatabase<Schema>> {
    return (this.opened ??= this.deleting.then(() => this.connect()));
  }

  /** Unlike clearing its records, this also makes the browser drop the files that held them. */
  destroy(): Promise<void> {
    const deleted = this.close().then(() => eraseDatabase(this.name));
    this.deleting = deleted.catch(() => undefined);
    return deleted;
  }

  async close(): Promise<void> {
    const { opened } = this;
    this.opened = undefined;
    (await opened?.catch(() => undefined))?.close();
  }

  private async connect(): Promise<IDBPDatabase<Schema>> {
    try {
      return await openDB<Schema>(this.name, this.layout.format, {
        upgrade: (database) => this.layout.create(database),
        blocking: () => void this.close(),
        terminated: () => (this.opened = undefined),
      });
    } catch (error) {
      this.opened = undefined;
      if (!isDomError(error, 'VersionError')) throw explainStorage(error);
      const newer = await openDB(this.name);
      newer.close();
      throw newerFormat("This browser's data", newer.version, this.layout.format);
    }
  }
}

export function explainStorage(error: unknown): unknown {
  if (!isDomError(error, 'QuotaExceededError')) return error;
  return new NanoError('disk-full', 'This browser has no storage left for Nano. Free some space.', {
    cause: error,
  });
}

function isDomError(error: unknown, name: string): boolean {
  return error instanceof DOMException && error.name === name;
}
