import * as z from 'zod';
import { versionSchema } from '../../drive/messages.ts';
import { type Id, timeSchema } from '../../encoding/schemas.ts';
import type { Store } from '../../store/store.ts';
import { Table } from '../../store/table.ts';
import { textSchema } from '../messages.ts';
import type { ExtractedText } from '../results.ts';

/** The texts that agents have read from documents, kept for previews and for search while offline. */
export class SavedTexts {
  private readonly texts: Table<z.infer<typeof textSchema>>;
  /** Apart from the texts, so that listing them is cheap. */
  private readonly stamps: Table<{ version: string; saved: number }>;

  constructor(private readonly store: Store) {
    this.texts = new Table(store, 'search.text', textSchema);
    this.stamps = new Table(store, 'search.stamp', z.object({ version: versionSchema, saved: timeSchema }));
  }

  async get(room: Id, path: string): Promise<ExtractedText | undefined> {
    const [text, stamp] = await Promise.all([
      this.texts.get(fileKey(room, path)),
      this.stamps.get(fileKey(room, path)),
    ]);
    return text && stamp && { ...text, version: stamp.version };
  }

  /** By `fileKey`. */
  async versions(): Promise<Map<string, string>> {
    return new Map((await this.stamps.entries()).map(([key, { version }]) => [key, version]));
  }

  put(room: Id, path: string, { version, ...text }: ExtractedText): Promise<void> {
    const key = fileKey(room, path);
    const writes = [this.texts.putting(key, text), this.stamps.putting(key, { version, saved: Date.now() })];
    return this.store.write(writes, { durable: false });
  }

  /** Keeps the texts of the `cached` files, by key, and the newest `spare` of the others. */
  async trim(cached: Set<string>, spare: number): Promise<void> {
    const previewed = (await this.stamps.entries()).filter(([key]) => !cached.has(key));
    previewed.sort(([, one], [, other]) => other.saved - one.saved);
    await this.drop(previewed.slice(spare).map(([key]) => key));
  }

  async forget(room: Id): Promise<void> {
    await this.drop((await this.stamps.entries({ prefix: fileKey(room, '') })).map(([key]) => key));
  }

  private drop(keys: string[]): Promise<void> {
    return this.store.write(keys.flatMap((key) => [this.texts.deleting(key), this.stamps.deleting(key)]));
  }
}

export function fileKey(room: Id, path: string): string {
  return `${room}/${path}`;
}
