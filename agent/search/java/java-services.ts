import { mkdir, rm } from 'node:fs/promises';
import path from 'node:path';
import { sleep } from '../../../common/async/sleep.ts';
import { hasCode, messageOf } from '../../../common/errors.ts';
import { formatSize } from '../../../common/wording/amounts.ts';
import type { Agent } from '../../agent.ts';
import type { Launch, Supervised } from '../../children/supervised.ts';
import tikaSource from '../extract/TikaLauncher.java?raw';
import { startOwnSolr } from '../solr/own-solr.ts';
import type { SolrAddress } from '../solr/solr-http.ts';
import solrSource from '../solr/SolrLauncher.java?raw';
import { classPathArguments } from './class-path.ts';
import { findJava, type Java } from './find-java.ts';
import { fetchJars, jarFiles } from './jars.ts';
import { compileLauncher, jarsIn } from './launchers.ts';

/** After a failure, as when the computer is offline, or while Java is missing. */
const TRY_AGAIN_MS = 10 * 60_000;
/** Solr has failed, and is not just being started again, once it has ended this often without coming up. */
const FAILED_STARTS = 3;
const TIKA_FLAGS = [
  '-Xms32m',
  '-Xmx1g',
  '-XX:+UseSerialGC',
  '-XX:+ExitOnOutOfMemoryError',
  '-XX:-UsePerfData',
  '-Djava.awt.headless=true',
];

const WITH_JAVA =
  'With Java, search also reads older Office files, mail, RTF and more kinds of archive, and Solr handles larger drives.';

/** Finds Java, gets the jars, and runs Solr. Tika is run by the indexer, which feeds it. */
export class JavaServices {
  solr?: SolrAddress;
  tika?: Launch;
  /** Why Solr or Tika cannot run. */
  failure?: string;
  /** What the owner should know now. */
  note?: string = 'Looking for Java.';
  private solrProcess?: Supervised;
  private readonly stopping = new AbortController();
  private readonly running: Promise<void>;

  constructor(
    private readonly agent: Agent,
    private readonly onChange: () => void,
  ) {
    this.running = this.run();
  }

  async stop(): Promise<void> {
    this.stopping.abort();
    await this.running;
    await this.solrProcess?.stop();
  }

  private async run(): Promise<void> {
    const { signal } = this.stopping;
    while (!signal.aborted) {
      try {
        return await this.setUp(await findJava(this.agent.config.local.java_dir));
      } catch (error) {
        if (signal.aborted) return;
        const failure = messageOf(error);
        this.note = `${failure} ${hasCode(error, 'unsupported') ? WITH_JAVA : 'Search works without Solr and Tika meanwhile.'}`;
        if (failure !== this.failure) this.agent.log.warn(this.note);
        this.failure = failure;
        await sleep(TRY_AGAIN_MS, signal).catch(() => undefined);
      }
    }
  }

  private async setUp(java: Java): Promise<void> {
    const { solr_url, solr_bundle_dir, tika_bundle_dir } = this.agent.config.local;
    const { signal } = this.stopping;
    const onProgress = ({ done, total }: { done: number; total: number }): void => {
      this.note = `Fetching Solr and Tika: ${formatSize(done)} of ${formatSize(total)}.`;
    };
    const bundles = { solr: solr_bundle_dir, tika: tika_bundle_dir };
    const sets: ('solr' | 'tika')[] = solr_url ? ['tika'] : ['tika', 'solr'];
    await fetchJars(
      sets.filter((set) => !bundles[set]),
      { onProgress, signal },
    );

    const classPathOf = async (
      set: keyof typeof bundles,
      className: string,
      source: string,
    ): Promise<string[]> => {
      const bundle = bundles[set];
      const jars = bundle ? await jarsIn(bundle, `${set}_bundle_dir`) : jarFiles(set);
      return compileLauncher(java, { className, source, jars }, { onProgress, signal });
    };
    this.note = solr_url ? undefined : 'Solr is starting. Lunr answers meanwhile.';
    this.tika ??= await this.prepareTika(java, await classPathOf('tika', 'TikaLauncher', tikaSource));
    this.onChange();
    if (!solr_url) await this.startSolr(java, await classPathOf('solr', 'SolrLauncher', solrSource));
    this.failure = undefined;
  }

  private async prepareTika(java: Java, classPath: string[]): Promise<Launch> {
    const { tika_dir, tika_logs_dir } = this.agent.config.local;
    // Documents pass through this folder.
    const temporary = path.join(tika_dir, 'nano-tmp');
    await rm(temporary, { recursive: true, force: true });
    for (const folder of [temporary, tika_logs_dir]) await mkdir(folder, { recursive: true, mode: 0o700 });
    const folders = [`-Djava.io.tmpdir=${temporary}`, `-Dpdfbox.fontcache=${tika_dir}`];
    const args = [...TIKA_FLAGS, ...folders, ...(await classPathArguments(classPath, tika_dir))];
    return { command: java.command, args: [...args, 'TikaLauncher', tika_logs_dir], cwd: tika_dir };
  }

  private async startSolr(java: Java, classPath: string[]): Promise<void> {
    const { config, children, log, report } = this.agent;
    const { solr_dir, solr_data_dir, solr_logs_dir, localhost_network_security } = config.local;
    let ends = 0;
    this.stopping.signal.throwIfAborted();
    this.solrProcess = await startOwnSolr({
      java: java.command,
      classPath,
      folders: { home: solr_dir, data: solr_data_dir, logs: solr_logs_dir },
      security: localhost_network_security,
      supervise: (spec) => children.supervise(spec),
      report: (error) => this.stopping.signal.aborted || report(error),
      onUp: (address) => {
        [this.solr, this.note, this.failure, ends] = [address, undefined, undefined, 0];
        log.info('Solr is ready.');
        this.onChange();
      },
      onDown: (reason) => {
        if (++ends >= FAILED_STARTS)
          this.failure = `Solr does not start (${reason}). Its log is in ${solr_logs_dir}.`;
        this.solr = undefined;
        this.note = `${this.failure ?? 'Solr is starting again.'} Lunr answers meanwhile.`;
        this.onChange();
      },
    });
  }
}
