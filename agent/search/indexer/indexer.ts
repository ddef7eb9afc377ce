import { realpath } from 'node:fs/promises';
import type { ParamsOf } from '../../../common/rpc/call.ts';
import type { Page } from '../../../common/search/messages.ts';
import { fullDriveNote } from '../../../common/search/results.ts';
import type { ExtractorOptions } from '../extract/extractor-process.ts';
import { Extractors } from '../extract/extractors.ts';
import { Answers } from './answers.ts';
import { Bell } from './bell.ts';
import type { Catalog, DriveRecord } from './catalog.ts';
import { ContentReader } from './content-reader.ts';
import { Disk, type Mounted } from './disk.ts';
import { Engines } from './engines.ts';
import { FreeSpace } from './free-space.ts';
import type { IndexerSettings, IndexerStatus, queryCall, Surroundings } from './messages.ts';
import { openCatalog } from './open-catalog.ts';
import { Scanner } from './scanner.ts';
import type { Workshop } from './workshop.ts';

/** An engine that is further behind than this at a start is filled anew. */
const KEPT_CHANGES = 5_000_000;

/** What the indexer needs of the agent's main process. */
export interface IndexerHost {
  mount(drive: string): Promise<Mounted | undefined>;
  log: ExtractorOptions['log'];
  report(error: unknown): void;
}

/** Everything that runs in the indexer's process. */
export class Indexer {
  readonly scanner: Scanner;
  readonly answers: Answers;
  private readonly reader: ContentReader;
  private readonly shop: Workshop;
  private readonly unreachable = new Set<string>();

  private constructor(
    settings: IndexerSettings,
    private readonly host: IndexerHost,
    parts: { catalog: Catalog; bell: Bell; drives: Map<string, DriveRecord> },
    private readonly engines: Engines,
  ) {
    const { catalog, bell, drives } = parts;
    this.shop = {
      settings,
      catalog,
      bell,
      extractors: new Extractors(host.log),
      space: new FreeSpace(settings.folder, settings.reservedBytes),
      drives: new Set(),
      diskOf: (drive) => this.diskOf(drive),
      keepPace: () => engines.keepPace(),
      report: host.report,
    };
    this.reader = new ContentReader(this.shop);
    this.scanner = new Scanner(this.shop, this.reader, drives);
    this.answers = new Answers(this.shop, engines, this.reader);
  }

  static async open(settings: IndexerSettings, host: IndexerHost): Promise<Indexer> {
    const catalog = await openCatalog(settings.folder);
    await catalog.forgetRemovalsUpTo(catalog.meta.head - KEPT_CHANGES);
    const bell = new Bell();
    const engines = await Engines.open(catalog, settings, bell, host.report);
    const ownFolders = await Promise.all(
      settings.ownFolders.map((folder) => realpath(folder).catch(() => folder)),
    );
    return new Indexer(
      { ...settings, ownFolders },
      host,
      { catalog, bell, drives: await catalog.drives() },
      engines,
    );
  }

  get pending(): number {
    // A file that waits to be read may also be a change that an engine has yet to take.
    return this.scanner.pending + Math.max(this.reader.pending, this.engines.lag);
  }

  surround({ drives, solr, tika }: Surroundings): void {
    const resumeAll = (): void => this.shop.drives.forEach((drive) => this.reader.resume(drive));
    this.shop.drives = new Set(drives);
    this.scanner.followDrives();
    this.engines.useSolr(solr);
    if (tika) this.shop.extractors.startTika(tika, resumeAll);
    resumeAll();
  }

  status(): IndexerStatus {
    const { catalog, space, extractors, drives } = this.shop;
    const isCutOff = [...drives].some((drive) => this.unreachable.has(drive));
    const cutOff = isCutOff
      ? 'A drive cannot be reached. Search shows its files as they last were.'
      : undefined;
    const full = [...drives].some((drive) => this.isFull(drive)) ? fullDriveNote('A drive') : undefined;
    return {
      engine: this.engines.answering,
      files: Object.values(catalog.meta.files).reduce((sum, files) => sum + files, 0),
      pending: this.pending,
      notes: [space.note, cutOff, full, ...this.scanner.notes, ...this.engines.notes].filter(
        (note) => note !== undefined,
      ),
      hasTika: extractors.hasTika,
      solrProblem: this.engines.solrProblem,
    };
  }

  async query(params: ParamsOf<typeof queryCall>): Promise<Page> {
    const hits = await this.answers.query(params);
    return { ...hits, indexing: this.pending > 0, full: this.isFull(params.drive) };
  }

  /** All that was saved is safe without this. It ends the extractors before their parent. */
  async stop(): Promise<void> {
    await this.shop.extractors.stop();
  }

  private isFull(drive: string): boolean {
    return this.shop.catalog.filesIn(drive) >= this.shop.settings.maxDriveFiles;
  }

  private async diskOf(drive: string): Promise<Disk | undefined> {
    const mounted = await this.host.mount(drive);
    if (mounted) this.unreachable.delete(drive);
    else this.unreachable.add(drive);
    return mounted && new Disk(mounted, this.shop.settings.ownFolders);
  }
}
