import type { ChildProcess } from 'node:child_process';
import { randomBytes, X509Certificate } from 'node:crypto';
import { createInterface } from 'node:readline';
import { retry } from '../../../common/async/retry.ts';
import { hasCode, NanoError } from '../../../common/errors.ts';
import type { ChildSpec, Supervised } from '../../children/supervised.ts';
import { splitCredentials } from '../basic-auth.ts';
import { classPathArguments } from '../java/class-path.ts';
import { CORE, discardCore, prepareHome, type SolrFolders } from './solr-home.ts';
import { type SolrAddress, SolrHttp } from './solr-http.ts';

/** With the usual back-off, these span a few minutes. */
const LOAD_ATTEMPTS = 30;
const JAVA_FLAGS = [
  '-Xms64m',
  '-Xmx1g',
  '-XX:+UseSerialGC',
  '-XX:+ExitOnOutOfMemoryError',
  '-XX:-UsePerfData',
  // Nothing uses Solr's second API, which slows its start.
  '-Ddisable.v2.api=true',
];

export interface OwnSolrOptions {
  java: string;
  classPath: string[];
  folders: SolrFolders;
  security: 'ec' | 'basic';
  supervise(spec: ChildSpec): Supervised;
  /** After each start, with that start's port, password and certificate. */
  onUp(address: SolrAddress): void;
  onDown(reason: string): void;
  report(error: unknown): void;
}

/** Runs the agent's own Solr, and runs it again whenever it ends. */
export async function startOwnSolr(options: OwnSolrOptions): Promise<Supervised> {
  const { java, classPath, folders, security, supervise, onDown, report } = options;
  const properties = await prepareHome(folders);
  const args = [...JAVA_FLAGS, ...properties, ...(await classPathArguments(classPath, folders.home))];
  let failure: string | undefined;
  const onStart = (child: ChildProcess): void => {
    // The password goes through the pipe: other users can read a command line.
    const credentials = `nano:${randomBytes(32).toString('base64url')}`;
    const urlAt = (port: string): string =>
      `${security === 'ec' ? 'https' : 'http'}://${credentials}@127.0.0.1:${port}/solr/${CORE}`;
    failure = undefined;
    child.stdin?.write(`${splitCredentials(urlAt('1')).authorization}\n`);
    if (!child.stdout) return;
    createInterface(child.stdout).on('line', (line) => {
      const [word, port = '', der] = line.split(' ');
      if (word === 'failed') failure = line.slice(word.length + 1);
      if (word !== 'ready') return;
      const certificate = der && new X509Certificate(Buffer.from(der, 'base64')).toString();
      checkCore(child, { url: urlAt(port), certificate }, options).catch(report);
    });
  };
  return supervise({
    name: 'Solr',
    launch: { command: java, args: [...args, 'SolrLauncher', security], cwd: folders.home },
    onStart,
    onExit: (reason) => onDown(failure ?? reason),
  });
}

/** Solr is ready when its core answers. One that failed to load, as with a damaged index, starts afresh. */
async function checkCore(child: ChildProcess, address: SolrAddress, options: OwnSolrOptions): Promise<void> {
  const http = new SolrHttp(address);
  const ask = async (): Promise<void> => {
    const { initFailures } = await http.call<{ initFailures: Record<string, string> }>('../admin/cores');
    if (initFailures[CORE]) throw new NanoError('corrupt', `Solr’s core did not load: ${initFailures[CORE]}`);
    await http.call('select', { params: { q: '*:*', rows: '0' } });
  };
  const isLoading = (error: unknown): boolean =>
    hasCode(error, 'not-found', 'unavailable') && !child.stdout?.closed;
  try {
    await retry(ask, { attempts: LOAD_ATTEMPTS, shouldRetry: isLoading });
    options.onUp(address);
  } catch (error) {
    if (hasCode(error, 'corrupt')) await discardCore(options.folders);
    child.kill('SIGKILL');
    throw error;
  } finally {
    http.close();
  }
}
