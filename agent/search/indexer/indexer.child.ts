import { deferred } from '../../../common/async/deferred.ts';
import { Handlers } from '../../../common/rpc/handlers.ts';
import { exitWithParent } from '../../children/exit-with-parent.ts';
import { Indexer } from './indexer.ts';
import {
  changedNotice,
  type IndexerSettings,
  ipcPeer,
  logNotice,
  mountCall,
  queryCall,
  statusCall,
  surroundingsNotice,
  textCall,
} from './messages.ts';
import { isDamage, markDamaged } from './open-catalog.ts';

const STOP_GRACE_MS = 3000;

const settings: IndexerSettings = JSON.parse(process.argv[2] ?? '');
const opened = deferred<Indexer>();
const handlers = new Handlers<unknown>();
const peer = ipcPeer(
  (frame) => process.connected && process.send?.(frame, undefined, {}, () => undefined),
  handlers,
  report,
);
let indexer: Indexer | undefined;

function logAt(level: 'debug' | 'warn' | 'error'): (...parts: unknown[]) => void {
  return (...parts) =>
    peer.notify(logNotice, { level, line: parts.filter((part) => typeof part === 'string').join(' ') });
}

function report(error: unknown): void {
  const cause = error instanceof Error && error.cause ? ` (${String(error.cause)})` : '';
  logAt('error')(`Indexing: ${String(error)}${cause}`);
  if (isDamage(error)) void markDamaged(settings.folder).finally(() => process.exit(1));
}

async function leave(): Promise<void> {
  await indexer?.stop();
  process.exit();
}

exitWithParent(() => void leave(), STOP_GRACE_MS);
process.on('message', (frame: Uint8Array) => peer.receive(frame));

handlers.on(surroundingsNotice, async (surroundings) => (await opened.promise).surround(surroundings));
handlers.on(changedNotice, async ({ drive, paths }) =>
  (await opened.promise).scanner.noteChanges(drive, paths),
);
handlers.handle(statusCall, async () => (await opened.promise).status());
handlers.handle(queryCall, async (params) => (await opened.promise).query(params));
handlers.handle(textCall, async (params) => (await opened.promise).answers.text(params));

try {
  indexer = await Indexer.open(settings, {
    mount: async (drive) => (await peer.call(mountCall, { drive }, { timeoutMs: Infinity })).mounted,
    log: { debug: logAt('debug'), warn: logAt('warn') },
    report,
  });
  opened.resolve(indexer);
} catch (error) {
  report(error);
  if (!isDamage(error)) process.exit(1);
}
