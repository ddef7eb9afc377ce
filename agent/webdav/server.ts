import { createHash, timingSafeEqual } from 'node:crypto';
import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import Koa, { type Context, type Next } from 'koa';
import type { PeerClient } from '../../common/client/peer-client.ts';
import { type ErrorCode, NanoError } from '../../common/errors.ts';
import { hasErrno } from '../drive/disk/errors.ts';
import { copy, lock, mkcol, move, remove, unlock } from './changes.ts';
import { get, put } from './content.ts';
import type { Exchange } from './exchange.ts';
import { Locks } from './locks.ts';
import { propfind, proppatch } from './properties.ts';
import { Resources } from './resources.ts';

const LOOPBACK = '127.0.0.1';

const METHODS = new Map<string, (exchange: Exchange) => Promise<void>>(
  Object.entries({
    GET: get,
    HEAD: get,
    PUT: put,
    DELETE: remove,
    MKCOL: mkcol,
    COPY: copy,
    MOVE: move,
    PROPFIND: propfind,
    PROPPATCH: proppatch,
    LOCK: lock,
    UNLOCK: unlock,
  }),
);

const STATUSES: [number, ErrorCode[]][] = [
  [400, ['invalid-name', 'invalid-input']],
  [403, ['not-permitted', 'unreadable', 'read-only', 'revoked']],
  [404, ['not-found', 'no-drive']],
  [409, ['not-a-file', 'not-a-folder', 'conflict', 'stale']],
  [412, ['already-exists']],
  [413, ['limit-exceeded']],
  [423, ['locked']],
  [429, ['rate-limited']],
  [503, ['agent-offline', 'relay-offline', 'device-offline', 'drive-unreachable', 'not-ready', 'timeout']],
  [507, ['disk-full']],
];

export interface WebdavServer {
  url: string;
  stop(): Promise<void>;
}

/** Serves the client's rooms in the clear, and therefore on loopback only. Any user name goes with the password. */
export async function startWebdav(client: PeerClient, port: number, password: string): Promise<WebdavServer> {
  const [resources, locks] = [new Resources(client), new Locks()];
  const app = new Koa();
  app.on('error', (error: Error & { expose?: boolean }) => error.expose || client.platform.report(error));
  app.use(translateErrors);
  app.use((ctx, next) => admit(ctx as Context, password, next));
  app.use(async (ctx) => {
    const method = METHODS.get(ctx.method);
    if (method)
      return method({ ctx: ctx as Context, resources, locks, resource: await resources.find(ctx.url) });
    ctx.set({ Allow: ['OPTIONS', ...METHODS.keys()].join(', '), DAV: '1, 2', 'MS-Author-Via': 'DAV' });
    ctx.status = ctx.method === 'OPTIONS' ? 200 : 405;
  });

  // An upload takes as long as it is large.
  const server = createServer({ requestTimeout: 0 }, app.callback());
  await once(server.listen(port, LOOPBACK), 'listening').catch((cause: unknown) => {
    if (!hasErrno(cause, 'EADDRINUSE', 'EACCES')) throw cause;
    throw new NanoError('port-busy', `Port ${port} is in use or not allowed. Choose another with --port.`, {
      cause,
    });
  });
  return {
    url: `http://${LOOPBACK}:${(server.address() as AddressInfo).port}/`,
    async stop() {
      server.close().closeAllConnections();
      await once(server, 'close');
    },
  };
}

async function admit(ctx: Context, password: string, next: Next): Promise<void> {
  // A web page can point a name of its own at this computer, but cannot hide that name.
  if (![LOOPBACK, 'localhost'].includes(ctx.hostname)) ctx.throw(421, 'Connect to 127.0.0.1.');
  const credentials = Buffer.from(
    /^Basic (.+)/i.exec(ctx.get('Authorization'))?.[1] ?? '',
    'base64',
  ).toString();
  const digest = (text: string): Buffer => createHash('sha256').update(text.normalize()).digest();
  if (!timingSafeEqual(digest(credentials.slice(credentials.indexOf(':') + 1)), digest(password))) {
    const headers = { 'WWW-Authenticate': 'Basic realm="Nano", charset="UTF-8"' };
    ctx.throw(401, 'Give the password that nano-share webdav printed.', { headers });
  }
  // Opened in a browser, a member's HTML file must not act with this password.
  ctx.set({ 'Content-Security-Policy': "sandbox; default-src 'none'", 'X-Content-Type-Options': 'nosniff' });
  await next();
}

async function translateErrors(ctx: Context, next: Next): Promise<void> {
  try {
    await next();
  } catch (error) {
    if (!(error instanceof NanoError)) throw error;
    const [status = 502] = STATUSES.find(([, codes]) => codes.includes(error.code)) ?? [];
    ctx.throw(status, error.message, { expose: true });
  }
}
