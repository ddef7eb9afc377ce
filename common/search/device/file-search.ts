import type { Id } from '../../encoding/schemas.ts';
import { decodeText } from '../../text/decode.ts';
import { fileDocument, scopeLabel } from '../documents.ts';
import { isMedia } from '../families.ts';
import { planQuery } from '../query/plan.ts';
import type { Query } from '../query/query.ts';
import type { DriveHit } from '../results.ts';
import type { Language } from '../words/forms.ts';
import type { CachedFile, CachedFiles } from './cached-files.ts';
import { MemoryIndex } from './memory-index.ts';
import { fileKey, type SavedTexts } from './saved-texts.ts';

const FILE_CHARACTERS = 250_000;
/** For all files together. The files past it, which are the oldest, are found by name. */
const ALL_CHARACTERS = 10_000_000;

/** Searches the files that are saved on this device. */
export class FileSearch {
  private readonly index: MemoryIndex<CachedFile>;
  /** How much text each indexed file has, by its key in the index. */
  private readonly lengths = new Map<string, number>();

  constructor(
    private readonly texts: SavedTexts,
    private readonly languages: readonly Language[],
  ) {
    this.index = new MemoryIndex(languages);
  }

  async search(
    cached: CachedFiles,
    room: Id,
    query: Query,
    limit: number,
  ): Promise<{ hits: DriveHit[]; total: number }> {
    await this.update(cached);
    const scope = scopeLabel({ drive: room, root: '' });
    const { hits, total } = this.index.search(query, planQuery(query, this.languages), scope, limit);
    return {
      hits: hits.map(([{ path, size, modified }, why]) => ({ path, type: 'file', size, modified, ...why })),
      total,
    };
  }

  private async update(cached: CachedFiles): Promise<void> {
    const [files, versions] = await Promise.all([cached.list(), this.texts.versions()]);
    const hasText = ({ room, path, version }: CachedFile): boolean =>
      versions.get(fileKey(room, path)) === version;
    const keyOf = (file: CachedFile): string =>
      `${hasText(file)} ${file.version} ${fileKey(file.room, file.path)}`;
    const newestFirst = files.toSorted((one, other) => other.modified - one.modified);
    const items = new Map(newestFirst.map((file) => [keyOf(file), file]));
    let characters = 0;
    for (const [key, length] of this.lengths) {
      if (items.has(key)) characters += length;
      else this.lengths.delete(key);
    }
    await this.index.update(items, async (file, id) => {
      const { room, path } = file;
      const read = (): Promise<string | undefined> =>
        hasText(file) ? this.texts.get(room, path).then((saved) => saved?.text) : plainText(cached, file);
      const whole = characters < ALL_CHARACTERS ? await read().catch(() => undefined) : undefined;
      const text = (whole ?? '').slice(0, FILE_CHARACTERS).toWellFormed();
      characters += text.length;
      this.lengths.set(keyOf(file), text.length);
      return fileDocument(id, { drive: room, path, type: 'file', text });
    });
  }
}

async function plainText(cached: CachedFiles, { room, path }: CachedFile): Promise<string | undefined> {
  const file = isMedia(path) ? undefined : await cached.read(room, path);
  const start = file && new Uint8Array(await file.slice(0, 2 * FILE_CHARACTERS).arrayBuffer());
  return start && decodeText(start, { cut: start.length < file.size })?.text;
}
