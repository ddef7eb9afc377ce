import { once } from 'node:events';
import http from 'node:http';
import type { AddressInfo } from 'node:net';
import Router from '@koa/router';
import Koa, { type Middleware, type ParameterizedContext } from 'koa';
import websockify from 'koa-websocket';
import { CALL_PATH, MAX_FRAME_BYTES, SOCKET_PATH } from '../../common/connection/messages.ts';
import { messageOf, NanoError } from '../../common/errors.ts';
import { Handlers } from '../../common/rpc/handlers.ts';
import type { RelayConfig } from '../config/relay-config.ts';
import type { Peers } from '../peers/peers.ts';
import { appFiles, securityHeaders } from './app-files.ts';
import { answerCalls, answerErrors } from './http-calls.ts';

/** The relay's one port: the app's files, calls, bulk routes and sockets. */
export class Server {
  /** Calls over HTTP, which need no sign-in and may set cookies. */
  readonly calls = new Handlers<ParameterizedContext>();
  /** Routes for bulk data. Paths leave out the sub-path of `public_url`. */
  readonly router = new Router();
  private readonly http = http.createServer({ requestTimeout: 0, keepAliveTimeout: 75_000 });

  constructor(
    private readonly config: RelayConfig,
    private readonly peers: Peers,
    private readonly report: (error: unknown) => void,
  ) {
    this.router.post(`/${CALL_PATH}/:name`, answerCalls(this.calls));
  }

  get port(): number {
    return (this.http.address() as AddressInfo).port;
  }

  /** Where people reach the relay. It ends in a slash. */
  get publicUrl(): string {
    return (this.config.public_url ?? `http://localhost:${this.port}`).replace(/\/*$/, '/');
  }

  async listen(): Promise<void> {
    const { host, port } = this.config;
    try {
      await once(this.http.listen(port, host), 'listening');
    } catch (cause) {
      if ((cause as NodeJS.ErrnoException).code === 'EADDRINUSE') {
        throw new NanoError('port-busy', `Port ${port} is in use. Choose another with --port.`, { cause });
      }
      throw new NanoError('invalid-config', `Cannot listen on ${host}:${port}: ${messageOf(cause)}`, {
        cause,
      });
    }
    this.http.on('request', this.createApp().callback());
  }

  async close(): Promise<void> {
    if (!this.http.listening) return;
    const closed = once(this.http.close(), 'close');
    this.peers.closeAll(new NanoError('relay-offline', 'The relay is restarting.'));
    this.http.closeAllConnections();
    await closed;
  }

  private createApp(): Koa {
    const app = websockify(new Koa());
    app.silent = true; // What is left for Koa to log is readers hanging up.
    app.use(answerErrors(this.report)).use(securityHeaders).use(this.leaveSubPath());
    app.use(this.router.routes()).use(appFiles());
    app.ws.use(this.leaveSubPath()).use((ctx) => {
      if (ctx.path === `/${SOCKET_PATH}` && this.isOwnOrigin(ctx)) this.peers.accept(ctx.websocket, ctx);
      else ctx.websocket.terminate();
    });
    app.ws.listen({ server: this.http, maxPayload: MAX_FRAME_BYTES });
    return app;
  }

  /** A proxy may pass the sub-path on or strip it. */
  private leaveSubPath(): Middleware {
    const subPath = new URL(this.publicUrl).pathname;
    return (ctx, next) => {
      if (ctx.path.startsWith(subPath)) ctx.path = ctx.path.slice(subPath.length - 1);
      return next();
    };
  }

  /** Browsers send cookies with any site's socket, and name that site. Other clients name none. */
  private isOwnOrigin(ctx: ParameterizedContext): boolean {
    const origin = ctx.get('origin');
    return ['', new URL(this.publicUrl).origin, `${ctx.protocol}://${ctx.host}`].includes(origin);
  }
}
