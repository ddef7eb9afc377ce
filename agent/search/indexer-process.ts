import type { ChildProcess } from 'node:child_process';
import path from 'node:path';
import { retry } from '../../common/async/retry.ts';
import { hasCode, NanoError } from '../../common/errors.ts';
import type { Call } from '../../common/rpc/call.ts';
import { Handlers } from '../../common/rpc/handlers.ts';
import type { CallOptions, RpcPeer } from '../../common/rpc/rpc-peer.ts';
import { MAX_DRIVE_FILES } from '../../common/search/results.ts';
import type { Agent } from '../agent.ts';
import type { Launch, Supervised } from '../children/supervised.ts';
import type { Mounted } from './indexer/disk.ts';
import {
  changedNotice,
  type IndexerSettings,
  ipcPeer,
  logNotice,
  mountCall,
  type Surroundings,
  surroundingsNotice,
} from './indexer/messages.ts';

/** The memory budget. It grows only for a text limit so high that one document could fill it. */
const INDEXER_HEAP_MB = 384;
/** Inverting a batch makes many objects that die young. */
const YOUNG_HEAP_MB = 32;
const HEAP_BYTES_PER_CHARACTER = 256;
/** With the usual back-off, these span a restart. */
const CALL_ATTEMPTS = 6;

export function indexFolder(dataDir: string): string {
  return path.join(dataDir, 'search');
}

export function indexerSettings({ config, identity }: Agent): IndexerSettings {
  const { local, remote } = config;
  return {
    folder: indexFolder(config.dataDir),
    ownFolders: [
      config.dataDir,
      local.solr_dir,
      local.solr_data_dir,
      local.solr_logs_dir,
      local.tika_dir,
      local.tika_logs_dir,
    ],
    owner: identity.id,
    languages: remote.indexed_languages,
    scanIntervalMs: remote.indexer_sync_interval * 3600_000,
    scanAtStart: remote.indexer_force_sync_on_startup,
    lostAfterScans: remote.indexer_remove_lost_count,
    pauseMs: remote.indexer_minimum_delay_between_path_sync * 1000,
    reservedBytes: remote.indexer_reserved_space * 1e6,
    ignoredMimes: remote.indexer_ignored_mimes,
    textLimit: remote.indexer_extract_text_limit,
    maxDriveFiles: MAX_DRIVE_FILES,
  };
}

/** The indexer's process, as the main process sees it. */
export class IndexerProcess {
  readonly supervised: Supervised;
  private readonly handlers = new Handlers<unknown>();
  private peer?: RpcPeer;
  private starts = 0;

  constructor(
    private readonly agent: Agent,
    private readonly surroundings: () => Surroundings,
  ) {
    this.handlers.on(logNotice, ({ level, line }) => agent.log[level](line));
    this.handlers.handle(mountCall, async ({ drive }) => ({ mounted: await this.mount(drive) }));
    this.supervised = agent.children.supervise({
      name: 'The indexer',
      launch: () => this.launch(),
      onStart: (child) => this.connect(child),
    });
  }

  /** Survives a restart of the indexer. */
  call<Params, Result>(
    call: Call<Params, Result>,
    params: NoInfer<Params>,
    options: CallOptions = {},
  ): Promise<Result> {
    const attempt = async (): Promise<Result> => {
      if (!this.peer) throw restarting();
      return this.peer.call(call, params, options);
    };
    const shouldRetry = (error: unknown): boolean => hasCode(error, 'unavailable');
    return retry(attempt, { attempts: CALL_ATTEMPTS, signal: options.signal, shouldRetry });
  }

  sendSurroundings(): void {
    this.peer?.notify(surroundingsNotice, this.surroundings());
  }

  noteChanges(drive: string, paths: string[]): void {
    this.peer?.notify(changedNotice, { drive, paths });
  }

  /** For new settings. */
  restart(): void {
    this.peer?.close(restarting());
    this.supervised.kill();
  }

  private launch(): Launch {
    const settings = indexerSettings(this.agent);
    // File events were lost with the last process.
    if (this.starts++ > 0) settings.scanAtStart = true;
    const heap = Math.max(
      INDEXER_HEAP_MB,
      Math.ceil((settings.textLimit * HEAP_BYTES_PER_CHARACTER) / 2 ** 20),
    );
    return {
      script: 'indexer',
      args: [JSON.stringify(settings)],
      execArgv: [`--max-old-space-size=${heap}`, `--max-semi-space-size=${YOUNG_HEAP_MB}`],
    };
  }

  private connect(child: ChildProcess): void {
    const send = (frame: Uint8Array): void => void (child.connected && child.send(frame));
    const peer = (this.peer = ipcPeer(send, this.handlers, this.agent.report));
    child.on('message', (frame: Uint8Array) => peer.receive(frame));
    child.once('exit', () => peer.close(restarting()));
    this.sendSurroundings();
  }

  private async mount(id: string): Promise<Mounted | undefined> {
    const drive = this.agent.drives.all().find((one) => one.id === id);
    // What changes after the indexer has looked must come as an event.
    await drive?.whenWatched();
    const opened = await drive?.mount.open().catch(() => undefined);
    opened?.top.close();
    return drive && opened && { realPath: opened.realPath, identity: drive.mount.identity };
  }
}

function restarting(): NanoError {
  return new NanoError('unavailable', 'Search is starting again on its computer. Try again in a moment.');
}
