import { isOutOfReach } from '../../../common/async/retry.ts';
import type { PeerClient } from '../../../common/client/peer-client.ts';
import type { ResumeOptions } from '../../../common/content/resume.ts';
import { nameOf, quoted } from '../../../common/drive/path.ts';
import { hasCode, NanoError } from '../../../common/errors.ts';
import type { CacheSpace } from '../offline/cache-space.ts';
import { type Copies, isComplete, isWholeFile } from '../offline/copies.ts';
import type { Copy, FileVersion, Place } from '../offline/offline-database.ts';
import { RunWriter, writeBehind } from '../offline/run-writer.ts';
import { gapsIn, partition, type Span } from '../offline/spans.ts';
import { inlineType } from './file-headers.ts';
import { piecesOf } from './streams.ts';

export interface FileQuery extends Place {
  thumbnail?: number;
  /** A complete copy of this version is good enough, without asking the agent. */
  version?: string;
  /** Never take a copy of another version, as is otherwise done while the drive is out of reach. */
  strict?: boolean;
}

export interface ReadOptions extends ResumeOptions {
  /** Whether what is fetched also stays on this device. */
  keep: boolean;
}

export interface OpenFile extends FileVersion {
  /** The span as a Blob, if this device holds all of it. */
  held(span: Span): Promise<Blob | undefined>;
  read(span: Span, options: ReadOptions): AsyncIterable<Uint8Array>;
  /** The same version with what has been stored of it since, at the cost of no round trip. */
  again(): Promise<OpenFile>;
}

type Fetch = (span: Span, options: ResumeOptions) => AsyncIterable<Uint8Array>;

/** Reads one version of a file: from this device where it has the bytes, and from the agent where not. */
export class FileSource {
  constructor(
    private readonly client: PeerClient,
    private readonly copies: Copies,
    private readonly space: CacheSpace,
  ) {}

  async open(query: FileQuery, signal?: AbortSignal): Promise<OpenFile> {
    const { thumbnail = 0 } = query;
    const copies = await this.copies.of(query).catch(() => []); // Broken storage must not stop a read.
    const copyOf = (version?: string): Copy | undefined =>
      copies.find((copy) => copy.version === version && copy.thumbnail === thumbnail);
    const listed = copyOf(query.version);
    if (listed && isComplete(listed)) return this.compose(listed, listed, this.fetchLater(listed));
    try {
      const { file, fetch } = await this.openRemote({ ...query, thumbnail }, signal);
      const copy = copyOf(file.version);
      // A remount changes every stamp, and must not cost a device its complete copies.
      const isRestamped = copy && isComplete(copy) && copy.stamp !== file.stamp;
      return isRestamped ? this.compose(copy, copy, this.fetchLater(copy)) : this.compose(file, copy, fetch);
    } catch (error) {
      if (hasCode(error, 'not-found', 'not-permitted')) this.copies.remove(copies).catch(() => undefined);
      const standIn = isOutOfReach(error) && (query.strict ? listed : bestCopy(copies, thumbnail));
      if (!standIn) throw error;
      return this.compose(standIn, standIn, this.fetchLater(standIn));
    }
  }

  /** Fetches what this device lacks of the current version, and resolves once that is stored. */
  async store(place: Place, signal: AbortSignal): Promise<void> {
    const { file, fetch } = await this.openRemote({ ...place, thumbnail: 0 }, signal);
    const copy = await this.copies.get(file);
    const whole = { start: 0, end: file.size };
    for (const gap of copy?.stamp === file.stamp ? gapsIn(copy.spans, whole) : [whole]) {
      const writer = new RunWriter(this.space, file, gap.start);
      for await (const piece of fetch(gap, { signal })) {
        if (writer.congested) await writer.finish();
        writer.add(piece);
      }
      await writer.finish();
    }
  }

  private async openRemote(
    { room, path, thumbnail }: Place & { thumbnail: number },
    signal?: AbortSignal,
  ): Promise<{ file: FileVersion; fetch: Fetch }> {
    const content = await this.client.content.open(room, path, { thumbnail: thumbnail || undefined, signal });
    const { version, stamp, size, modified } = content;
    return {
      file: { room, path, thumbnail, version, stamp, size, modified },
      fetch: ({ start, end }, options) => content.read({ start, end, ...options }),
    };
  }

  /** For the gaps of a copy, and for bytes that are evicted while it is being read. */
  private fetchLater(copy: Copy): Fetch {
    const open = (signal?: AbortSignal): ReturnType<FileSource['openRemote']> =>
      this.openRemote(copy, signal);
    return async function* (span, options) {
      const { file, fetch } = await open(options.signal);
      if (file.stamp !== copy.stamp) throw changedMeanwhile(copy.path);
      yield* fetch(span, options);
    };
  }

  private compose(file: FileVersion, copy: Copy | undefined, fetch: Fetch): OpenFile {
    const { copies, space } = this;
    const spans = copy && copy.stamp === file.stamp ? copy.spans : [];
    const held = async (span: Span): Promise<Blob | undefined> =>
      gapsIn(spans, span).length === 0 ? copies.read(file, span).catch(() => undefined) : undefined;
    if (copy) copies.touch(copy).catch(() => undefined);
    else if (file.size === 0) space.store(file, 0, new Blob()).catch(() => undefined);

    async function* read(span: Span, { keep, ...options }: ReadOptions): AsyncIterable<Uint8Array> {
      for (const part of partition(spans, span)) {
        const blob = await held(part);
        if (blob) yield* piecesOf(blob);
        else if (!keep || !copies.enabled()) yield* fetch(part, options);
        else yield* writeBehind(fetch(part, options), new RunWriter(space, file, part.start));
      }
    }
    const again = async (): Promise<OpenFile> =>
      this.compose(file, await copies.get(file).catch(() => undefined), fetch);
    return { ...file, held, read, again };
  }
}

export function changedMeanwhile(path: string): NanoError {
  return new NanoError('stale', `${quoted(nameOf(path))} changed while it was being read. Try again.`);
}

/** While the drive is out of reach, a picture can stand in for its thumbnail, and a part for the whole. */
function bestCopy(copies: Copy[], thumbnail: number): Copy | undefined {
  const exact = copies.filter((copy) => copy.thumbnail === thumbnail);
  if (thumbnail === 0) return exact.find(isComplete) ?? exact[0];
  const isPicture = (copy: Copy): boolean =>
    isComplete(copy) && (copy.thumbnail > 0 || Boolean(inlineType(copy.path, 'image')?.startsWith('image/')));
  const pictures = copies.filter(isPicture);
  return exact.find(isComplete) ?? pictures.find(isWholeFile) ?? pictures[0];
}
