import { existsSync } from 'node:fs';
import { isDeepStrictEqual } from 'node:util';
import { KeyedQueue } from '../../common/async/keyed-queue.ts';
import type { Service } from '../../common/async/service.ts';
import { sleep } from '../../common/async/sleep.ts';
import { encode } from '../../common/encoding/cbor.ts';
import { hasCode, messageOf, NanoError } from '../../common/errors.ts';
import type { ParamsOf } from '../../common/rpc/call.ts';
import { type Page, queryOperation, TEXT_KIND } from '../../common/search/messages.ts';
import type { Engine } from '../../common/search/results.ts';
import type { Agent } from '../agent.ts';
import type { Drive } from '../drive/drive.ts';
import type { RoomRequest } from '../gateway/gateway.ts';
import { indexerSettings, IndexerProcess, indexFolder } from './indexer-process.ts';
import {
  type IndexerSettings,
  queryCall,
  statusCall,
  type Surroundings,
  textCall,
} from './indexer/messages.ts';
import type { JavaServices } from './java/java-services.ts';

/** Serving comes first: the indexer starts this long after the agent, unless it is asked for sooner. */
const START_AFTER_MS = 2000;
const READY_POLL_MS = 200;
/** From when its jars are there. */
const TIKA_START_MS = 120_000;
const MAX_PREVIEW_CHARACTERS = 5_000_000;
const TEXT_TIME_LIMIT_MS = 5 * 60_000;

export interface IndexStatus {
  engine: Engine;
  files: number;
  /** Files and changes that searches do not show yet. It is 0 only once the index is complete. */
  pending: number;
  /** What the owner should know, as sentences. */
  notes: string[];
}

/** Search, in the agent's main process: it passes requests to the indexer, and gives that what it needs. */
export class Search implements Service {
  java?: JavaServices;
  private process?: IndexerProcess;
  private settings?: IndexerSettings;
  private startTimer?: NodeJS.Timeout;
  /** One search at a time for each person, so that many heavy ones hold nobody else up for long. */
  private readonly turns = new KeyedQueue();
  /** The drives that changed before the indexer started. */
  private readonly missed = new Set<string>();

  constructor(private readonly agent: Agent) {
    agent.gateway.handle(queryOperation, (params, request) => this.query(params, request));
  }

  async start(): Promise<void> {
    const { agent } = this;
    this.settings = indexerSettings(agent);
    agent.content.serveDerived(TEXT_KIND, ({ file }, request) => this.text(file.path, request));
    agent.config.events.on('changed', this.followSettings);
    agent.drives.events.on('drives', this.followDrives);
    agent.drives.events.on('changed', this.noteChanges);
    if (agent.options.search !== 'lunr') {
      const { JavaServices } = await import('./java/java-services.ts');
      this.java = new JavaServices(agent, () => this.process?.sendSurroundings());
    }
    this.followDrives();
  }

  async stop(): Promise<void> {
    const { config, drives } = this.agent;
    this.settings = undefined;
    clearTimeout(this.startTimer);
    config.events.off('changed', this.followSettings);
    drives.events.off('drives', this.followDrives);
    drives.events.off('changed', this.noteChanges);
    await Promise.all([this.process?.supervised.stop(), this.java?.stop()]);
  }

  async status(): Promise<IndexStatus> {
    const javaNotes = (): string[] => (this.java?.note ? [this.java.note] : []);
    if (!this.settings || !(this.process || this.hasWork))
      return { engine: 'lunr', files: 0, pending: 0, notes: javaNotes() };
    try {
      const { engine, files, pending, notes } = await this.indexer.call(statusCall, {});
      return { engine, files, pending, notes: [...javaNotes(), ...notes] };
    } catch (error) {
      return { engine: 'lunr', files: 0, pending: 1, notes: [...javaNotes(), messageOf(error)] };
    }
  }

  /** Under `--search solr`: waits until Solr answers searches and Tika reads documents, or fails with the reason. */
  async ready(onProgress?: (line: string) => void): Promise<void> {
    if (this.agent.options.search !== 'solr' || !this.java) return;
    const needsJava = !this.agent.config.local.solr_url;
    let tikaDeadline = Infinity;
    for (;;) {
      const { engine, hasTika, solrProblem, notes } = await this.indexer.call(statusCall, {});
      const { failure, note, tika } = this.java;
      if (tika) tikaDeadline = Math.min(tikaDeadline, Date.now() + TIKA_START_MS);
      const tikaProblem = !hasTika && Date.now() > tikaDeadline ? 'Tika does not start.' : undefined;
      // The agent's own Solr has not failed while it is merely being started again.
      const problem = (needsJava ? failure : solrProblem) ?? tikaProblem;
      if (problem) throw new NanoError('unavailable', `Cannot search with Solr. ${problem}`);
      if (engine === 'solr' && (hasTika || failure)) return;
      onProgress?.(note ?? notes[0] ?? 'Tika is starting.');
      await sleep(READY_POLL_MS);
    }
  }

  /** Started by its first use. */
  get indexer(): IndexerProcess {
    if (!this.settings) throw new NanoError('unavailable', 'Search is not running on this computer.');
    if (!this.process) {
      this.process = new IndexerProcess(this.agent, () => this.surroundings);
      for (const drive of this.missed) this.process.noteChanges(drive, ['']);
    }
    return this.process;
  }

  /** An index without a drive has yet to be emptied. */
  private get hasWork(): boolean {
    return this.agent.drives.all().length > 0 || existsSync(indexFolder(this.agent.config.dataDir));
  }

  private get surroundings(): Surroundings {
    const { config, drives, options } = this.agent;
    const url = options.search === 'lunr' ? undefined : config.local.solr_url;
    return {
      drives: drives.all().map(({ id }) => id),
      solr: url ? { url } : this.java?.solr,
      tika: this.java?.tika,
    };
  }

  private async query(
    params: ParamsOf<typeof queryOperation>,
    { room, grant, principal, signal }: RoomRequest,
  ): Promise<Page> {
    const drive = this.driveOf(room);
    // While the disk is away, links cannot be followed. The index holds nothing under a link, so none is needed.
    const asGranted = (error: unknown): string => {
      if (hasCode(error, 'drive-unreachable')) return grant.root;
      throw error;
    };
    const root = grant.root === '' ? '' : await drive.viewFor(grant).realPath('').catch(asGranted);
    const ask = (): Promise<Page> =>
      this.indexer.call(queryCall, { ...params, drive: drive.id, root }, { signal });
    return this.turns.run(principal.id, ask);
  }

  private async text(path: string, { room, signal }: RoomRequest): Promise<Uint8Array> {
    const params = { drive: this.driveOf(room).id, path, most: MAX_PREVIEW_CHARACTERS };
    return encode(await this.indexer.call(textCall, params, { signal, timeoutMs: TEXT_TIME_LIMIT_MS }));
  }

  private driveOf(room: string): Drive {
    const drive = this.agent.drives.of(room);
    if (!drive) throw new NanoError('no-drive', 'This room has no shared folder.');
    return drive;
  }

  private readonly followDrives = (): void => {
    if (this.process) return this.process.sendSurroundings();
    if (this.hasWork) this.startTimer ??= setTimeout(() => this.indexer, START_AFTER_MS);
  };

  private readonly followSettings = (): void => {
    const before = this.settings;
    this.settings = indexerSettings(this.agent);
    if (!isDeepStrictEqual(before, this.settings)) this.process?.restart();
  };

  private readonly noteChanges = ({ drive, paths }: { drive: Drive; paths: string[] }): void => {
    if (this.process) this.process.noteChanges(drive.id, paths);
    else this.missed.add(drive.id);
  };
}
