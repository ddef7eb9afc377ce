import { randomUUID } from 'node:crypto';
import { mkdir, readdir, readFile, rm } from 'node:fs/promises';
import path from 'node:path';
import { gunzipSync, gzipSync } from 'node:zlib';
import pLimit from 'p-limit';
import writeFileAtomic from 'write-file-atomic';
import * as z from 'zod';
import { decode, encode } from '../../../common/encoding/cbor.ts';
import { bytesUpTo, countSchema } from '../../../common/encoding/schemas.ts';
import { hasCode } from '../../../common/errors.ts';
import { buildSegment } from '../../../common/search/lunr/build-segment.ts';
import { Collection, removeDocument } from '../../../common/search/lunr/collection.ts';
import {
  type EngineAnswer,
  type EngineRequest,
  searchCollection,
} from '../../../common/search/lunr/evaluate.ts';
import type { SegmentContent } from '../../../common/search/lunr/segment.ts';
import type { Language } from '../../../common/search/words/forms.ts';
import type { Changes, Position, SearchEngine } from '../engine.ts';
import { chooseMerge, type FilePart, merged } from './merge.ts';
import { SegmentFile, writeSegment } from './segment-file.ts';

const MANIFEST = 'manifest';

const manifestSchema = z.object({
  position: z.object({ generation: z.string(), serial: countSchema, since: countSchema }),
  parts: z.array(z.object({ name: z.string(), removed: bytesUpTo(2 ** 30) })),
});

/** Lunr on disk: segment files that never change, and a manifest that names those in force. */
export class LunrIndex implements SearchEngine {
  private parts: FilePart[] = [];
  private reached?: Position;
  /** Kept until the parts change, since one who types searches one scope many times. */
  private searched?: { scope: string; collection: Collection };
  private merging?: Promise<void>;
  private readonly inTurn = pLimit(1);

  private constructor(
    private readonly folder: string,
    private readonly languages: readonly Language[],
    private readonly report: (error: unknown) => void,
  ) {}

  /** An index that cannot be read opens with no position, and so is built again. */
  static async open(
    folder: string,
    languages: readonly Language[],
    report: (error: unknown) => void,
  ): Promise<LunrIndex> {
    const index = new LunrIndex(folder, languages, report);
    await mkdir(folder, { recursive: true });
    await index.load().catch(() => index.discard(index.parts.splice(0)));
    const kept = new Set([MANIFEST, ...index.parts.map(nameOf)]);
    for (const name of await readdir(folder)) if (!kept.has(name)) await rm(path.join(folder, name));
    return index;
  }

  async position(): Promise<Position | undefined> {
    return this.reached;
  }

  async empty(position: Position): Promise<void> {
    await this.merging;
    await this.inTurn(() => this.commit([], position));
  }

  async apply({ added, removed }: Changes, position: Position): Promise<void> {
    const fresh = added.length > 0 ? [await this.write(await buildSegment(added, this.languages))] : [];
    await this.inTurn(async () => {
      if (!this.reached) return this.discard(fresh);
      for (const id of removed) removeDocument(this.parts, id);
      await this.commit([...this.parts, ...fresh], position);
    });
    this.merging ??= this.mergeAll()
      .catch((error) => this.report(this.noteDamage(error)))
      .finally(() => (this.merging = undefined));
  }

  async search(request: EngineRequest): Promise<EngineAnswer> {
    try {
      const { scope } = request;
      if (this.searched?.scope !== scope)
        this.searched = { scope, collection: new Collection(this.parts, scope) };
      return searchCollection(this.searched.collection, request);
    } catch (error) {
      throw this.noteDamage(error);
    }
  }

  async close(): Promise<void> {
    await this.merging;
    for (const { segment } of this.parts.splice(0)) segment.close();
  }

  private async load(): Promise<void> {
    const bytes = gunzipSync(await readFile(path.join(this.folder, MANIFEST)));
    const { position, parts } = decode(manifestSchema, bytes, 'the index');
    for (const { name, removed } of parts) {
      this.parts.push({ segment: new SegmentFile(path.join(this.folder, name)), removed });
    }
    this.reached = position;
  }

  /** Runs beside `apply`, so that a long merge keeps no new file waiting. */
  private async mergeAll(): Promise<void> {
    for (let chosen; this.reached && (chosen = chooseMerge(this.parts));) {
      const sources = chosen;
      const part = await this.write(merged(sources));
      await this.inTurn(async () => {
        if (!this.reached) return this.discard([part]);
        // What was removed during the merge.
        for (const { segment, removed } of sources) {
          segment.ids.forEach((id, slot) => removed[slot] && removeDocument([part], id));
        }
        const at = this.parts.findIndex((one) => sources.includes(one));
        await this.commit(this.parts.toSpliced(at, sources.length, part), this.reached);
      });
    }
  }

  private async write(content: SegmentContent): Promise<FilePart> {
    const file = path.join(this.folder, `${randomUUID()}.segment`);
    try {
      await writeSegment(file, content);
      return { segment: new SegmentFile(file), removed: new Uint8Array(content.table.ids.length) };
    } catch (error) {
      await rm(file, { force: true });
      throw error;
    }
  }

  private async commit(parts: FilePart[], position: Position): Promise<void> {
    const before = this.parts;
    const manifest = {
      position,
      parts: parts.map((part) => ({ name: nameOf(part), removed: part.removed })),
    };
    try {
      await writeFileAtomic(path.join(this.folder, MANIFEST), gzipSync(encode(manifest), { level: 1 }));
      [this.parts, this.reached] = [parts, position];
    } finally {
      this.searched = undefined;
      await this.discard([...before, ...parts].filter((part) => !this.parts.includes(part)));
    }
  }

  private async discard(parts: FilePart[]): Promise<void> {
    for (const { segment } of parts) {
      segment.close();
      await rm(segment.file, { force: true });
    }
  }

  private noteDamage(error: unknown): unknown {
    if (hasCode(error, 'corrupt')) this.reached = undefined;
    return error;
  }
}

function nameOf({ segment }: FilePart): string {
  return path.basename(segment.file);
}
