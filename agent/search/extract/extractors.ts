import mime from 'mime';
import pLimit from 'p-limit';
import { displayName, extensionOf, nameOf } from '../../../common/drive/path.ts';
import { hasCode } from '../../../common/errors.ts';
import { familyOf, isMedia } from '../../../common/search/families.ts';
import { decodeText } from '../../../common/text/decode.ts';
import { childScript } from '../../children/child-script.ts';
import type { Launch } from '../../children/supervised.ts';
import type { Extraction } from './blocks.ts';
import { type ExtractorOptions, ExtractorProcess, type Source } from './extractor-process.ts';
import { type Format, formatOf } from './formats/format.ts';
import { withoutCodes } from './formats/plain.ts';

const MAX_DOCUMENT_BYTES = 256 * 2 ** 20;
/** For a file that is neither text nor of a known format, and most likely holds no text. */
const MAX_UNKNOWN_BYTES = 32 * 2 ** 20;
const SNIFF_BYTES = 16 * 1024;
const MAX_BYTES_PER_CHARACTER = 4;
const OWN_HEAP_MB = 1024;
const OWN_IDLE_MS = 60_000;

/** `text` is plain text. `nano` is Nano's own extractor, whose files are read again once Tika is there. */
export type Reader = 'text' | 'nano' | 'tika';

export interface Read extends Extraction {
  reader: Reader;
  /** The file has more text than the limit. */
  cut: boolean;
}

/** Whether a file is found by its name alone. `ignoredMimes` may hold patterns such as `text/*`. */
export function isNameOnly(path: string, ignoredMimes: readonly string[]): boolean {
  if (isMedia(path)) return true;
  const type = mime.getType(extensionOf(path));
  return type !== null && (ignoredMimes.includes(type) || ignoredMimes.includes(type.replace(/\/.*/, '/*')));
}

/** Gets the text out of any file, with the best means at hand. */
export class Extractors {
  /** True from Tika's first start, unless it later fails to start again. */
  hasTika = false;
  private tika?: ExtractorProcess;
  /** Holds bulk work back, so that an urgent document has one other ahead of it at most. */
  private readonly bulkTurn = pLimit(1);
  private own?: ExtractorProcess;
  private ownJobs = 0;
  private ownIdle?: NodeJS.Timeout;

  constructor(private readonly log: ExtractorOptions['log']) {}

  startTika(launch: Launch, onArrival: () => void): void {
    const onReady = (): void => {
      if (this.hasTika) return;
      this.hasTika = true;
      onArrival();
    };
    this.tika ??= new ExtractorProcess({ name: 'Tika', launch, log: this.log, onReady });
  }

  async read(path: string, file: Omit<Source, 'name'>, limit: number, urgent: boolean): Promise<Read> {
    const source = { name: displayName(nameOf(path)), size: file.size, read: file.read };
    // One character more shows whether there was more.
    const { reader, outcome, text } = await this.extract(source, limit + 1, urgent);
    const tidy = text.slice(0, limit).toWellFormed().normalize().trim();
    return { reader, outcome, text: tidy, cut: text.length > limit };
  }

  async stop(): Promise<void> {
    clearTimeout(this.ownIdle);
    await Promise.all([this.tika?.stop(), this.own?.stop()]);
  }

  private async extract(source: Source, limit: number, urgent: boolean): Promise<Omit<Read, 'cut'>> {
    const start = await readStart(source, SNIFF_BYTES);
    const format = formatOf(source.name, start);
    const text = format ? undefined : await plainText(source, start, limit);
    if (text !== undefined) return { reader: 'text', outcome: 'read', text: withoutCodes(source.name, text) };
    const isKnown = format !== undefined || familyOf(source.name) !== undefined;
    if (source.size > (isKnown ? MAX_DOCUMENT_BYTES : MAX_UNKNOWN_BYTES)) {
      return { reader: 'text', outcome: 'too-large', text: '' };
    }
    const byProcess = (): Promise<Omit<Read, 'cut'>> => this.byProcess(source, format, limit);
    return urgent ? byProcess() : this.bulkTurn(byProcess);
  }

  private async byProcess(
    source: Source,
    format: Format | undefined,
    limit: number,
  ): Promise<Omit<Read, 'cut'>> {
    const byTika = await this.byTika(source, limit);
    if (byTika) return { reader: 'tika', ...byTika };
    if (!format || format === 'other') return { reader: 'nano', outcome: 'unsupported', text: '' };
    return { reader: 'nano', ...(await this.byOwn(source, limit)) };
  }

  private async byTika(source: Source, limit: number): Promise<Extraction | undefined> {
    try {
      return this.hasTika ? await this.tika?.extract(source, limit) : undefined;
    } catch (error) {
      if (!hasCode(error, 'unavailable')) throw error;
      this.hasTika = false;
      return undefined;
    }
  }

  /** Its process runs only while there is work. */
  private async byOwn(source: Source, limit: number): Promise<Extraction> {
    const args = [`--max-old-space-size=${OWN_HEAP_MB}`, childScript('extractor')];
    this.own ??= new ExtractorProcess({
      name: 'The extractor',
      launch: { command: process.execPath, args },
      log: this.log,
    });
    clearTimeout(this.ownIdle);
    this.ownJobs++;
    try {
      return await this.own.extract(source, limit);
    } finally {
      if (--this.ownJobs === 0) this.ownIdle = setTimeout(() => this.stopOwn(), OWN_IDLE_MS).unref();
    }
  }

  private stopOwn(): void {
    void this.own?.stop();
    this.own = undefined;
  }
}

async function plainText(source: Source, start: Uint8Array, limit: number): Promise<string | undefined> {
  const decode = (bytes: Uint8Array): string | undefined =>
    decodeText(bytes, { cut: bytes.length < source.size })?.text;
  const sample = decode(start);
  if (sample === undefined || start.length === source.size) return sample;
  return decode(await readStart(source, MAX_BYTES_PER_CHARACTER * (limit + 1))) ?? sample;
}

async function readStart(source: Source, length: number): Promise<Uint8Array> {
  const bytes = new Uint8Array(Math.min(length, source.size));
  return bytes.subarray(0, await source.read(bytes, 0));
}
