import { hostname } from 'node:os';
import path from 'node:path';
import * as z from 'zod';
import { PeerClient } from '../../common/client/peer-client.ts';
import { hasCode, NanoError } from '../../common/errors.ts';
import { MemoryStore } from '../../common/store/memory-store.ts';
import { Table } from '../../common/store/table.ts';
import { type CookieJar, NodeTransport } from '../network/node-transport.ts';
import { FileStore } from './file-store.ts';

const SIGN_IN_HINT = 'Run: nano-share login URL';

const relaySchema = z.object({ url: z.string(), cookies: z.record(z.string(), z.string()) });

export interface TerminalClient {
  client: PeerClient;
  /** Writes the relay's address and cookies again, after a wipe. */
  saveRelay(): Promise<void>;
  close(): Promise<void>;
}

/** The peer client of a home folder, not yet resumed. `relayUrl` is needed only before signing in. */
export async function openTerminalClient(home: string, relayUrl?: string): Promise<TerminalClient> {
  const { store, relays } = await openState(home);
  const saved = await relays.get('relay');
  const url = relayUrl ?? saved?.url;
  if (!url) throw notSignedIn();
  const saveRelay = (): Promise<void> => relays.put('relay', { url, cookies: jar.cookies });
  const jar: CookieJar = {
    cookies: saved?.url === url ? saved.cookies : {},
    save: saveRelay,
  };
  const transport = new NodeTransport(url, jar);
  const client = new PeerClient({
    transport,
    store,
    cache: new MemoryStore(),
    deviceName: `Terminal on ${hostname()}`,
    report: (error) => process.env.NANO_DEBUG && console.error(error),
  });
  const close = async (): Promise<void> => {
    await client.accounts.session.settled();
    client.close();
    transport.close();
    await store.close();
  };
  return { client, saveRelay, close };
}

/** Runs `work` as whoever is signed in at this home. */
export async function withClient<T>(home: string, work: (client: PeerClient) => Promise<T>): Promise<T> {
  const { client, close } = await openTerminalClient(home);
  try {
    if (!(await client.accounts.resume())) throw notSignedIn();
    await client.connection.ready();
    return await work(client);
  } catch (cause) {
    if (!hasCode(cause, 'session-ended')) throw cause;
    throw new NanoError('session-ended', `${cause.message} ${SIGN_IN_HINT}`, { cause });
  } finally {
    await close();
  }
}

/** Keeps a sign-in when its relay has moved to another address. */
export async function moveRelay(home: string, fromUrl: string, toUrl: string): Promise<void> {
  const { relays } = await openState(home);
  const saved = await relays.get('relay');
  if (saved?.url === fromUrl) await relays.put('relay', { ...saved, url: toUrl });
}

async function openState(
  home: string,
): Promise<{ store: FileStore; relays: Table<z.infer<typeof relaySchema>> }> {
  const store = await FileStore.open(path.join(home, 'client', 'state.cbor'));
  return { store, relays: new Table(store, 'terminal', relaySchema) };
}

function notSignedIn(): NanoError {
  return new NanoError('not-signed-in', `You are not signed in. ${SIGN_IN_HINT}`);
}
