import type { OpenFile } from '../drive/disk/open-file.ts';

/** Long enough for the runs of a fast download, and short enough not to keep anyone from ejecting the disk. */
const KEEP_OPEN_MS = 500;

interface Lent {
  file: Promise<OpenFile>;
  reads: Set<Promise<unknown>>;
}

/** Lets the runs of one download share an opening of its file, which costs as much as sealing a chunk. */
export class OpenFiles {
  private readonly lent = new Map<object, Lent>();

  constructor(private readonly report: (error: unknown) => void) {}

  async read(
    download: object,
    open: () => Promise<OpenFile>,
    target: Uint8Array,
    position: number,
  ): Promise<void> {
    const { file, reads } = this.lent.get(download) ?? this.lend(download, open());
    const reading = file.then((opened) => opened.read(target, position));
    reads.add(reading);
    await reading.finally(() => reads.delete(reading));
  }

  private lend(download: object, file: Promise<OpenFile>): Lent {
    const lent = { file, reads: new Set<Promise<unknown>>() };
    const close = async (): Promise<void> => {
      this.lent.delete(download);
      await Promise.allSettled(lent.reads);
      await (await file.catch(() => undefined))?.close();
    };
    setTimeout(() => void close().catch(this.report), KEEP_OPEN_MS);
    this.lent.set(download, lent);
    return lent;
  }
}
